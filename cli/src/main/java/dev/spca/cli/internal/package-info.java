/** The commands of {@code spca}, and what they print. Not for users. */
@NullMarked
package dev.spca.cli.internal;

import org.jspecify.annotations.NullMarked;
