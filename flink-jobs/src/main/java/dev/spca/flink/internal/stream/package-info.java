/** The online job. Not for users. */
@NullMarked
package dev.spca.flink.internal.stream;

import org.jspecify.annotations.NullMarked;
