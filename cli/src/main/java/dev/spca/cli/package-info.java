/** The {@code spca} command. */
@NullMarked
package dev.spca.cli;

import org.jspecify.annotations.NullMarked;
