/** The CSV files of an output folder. Not for users. */
@NullMarked
package dev.spca.cli.internal.export;

import org.jspecify.annotations.NullMarked;
