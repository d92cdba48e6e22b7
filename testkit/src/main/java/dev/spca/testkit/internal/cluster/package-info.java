/** A Flink cluster of real processes, for tests and benchmarks that kill them. */
@NullMarked
package dev.spca.testkit.internal.cluster;

import org.jspecify.annotations.NullMarked;
