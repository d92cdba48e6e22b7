/** The jobs' flags, which are the same for {@code spca} and for a cluster. Not for users. */
@NullMarked
package dev.spca.flink.internal.options;

import org.jspecify.annotations.NullMarked;
