/**
 * A real Kafka broker inside this process, for {@code spca broker}, the demo, tests and benchmarks.
 */
@NullMarked
package dev.spca.testkit.internal.broker;

import org.jspecify.annotations.NullMarked;
