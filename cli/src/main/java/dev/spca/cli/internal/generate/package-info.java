/** The generate command. Not for users. */
@NullMarked
package dev.spca.cli.internal.generate;

import org.jspecify.annotations.NullMarked;
