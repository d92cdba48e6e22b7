/** A loop of broadcast, site step, reduce and centre step, inside one Flink job. Not for users. */
@NullMarked
package dev.spca.flink.internal.allreduce;

import org.jspecify.annotations.NullMarked;
