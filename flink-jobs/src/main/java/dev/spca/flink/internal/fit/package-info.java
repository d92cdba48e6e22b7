/** The batch job: sites' files in, a model's records out. Not for users. */
@NullMarked
package dev.spca.flink.internal.fit;

import org.jspecify.annotations.NullMarked;
