/**
 * A loop of broadcast, site step, reduce and centre step inside one Flink job, with its
 * checkpoints. It carries any protocol, and knows nothing of solvers or files. Not for users.
 */
@NullMarked
package dev.spca.flink.internal.allreduce;

import org.jspecify.annotations.NullMarked;
