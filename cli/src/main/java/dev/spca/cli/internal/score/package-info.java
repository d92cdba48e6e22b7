/** The score command. Not for users. */
@NullMarked
package dev.spca.cli.internal.score;

import org.jspecify.annotations.NullMarked;
