/** The CSV files of an output folder. */
@NullMarked
package dev.spca.cli.internal.export;

import org.jspecify.annotations.NullMarked;
