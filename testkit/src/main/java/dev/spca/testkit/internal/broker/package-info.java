/** A real Kafka broker inside this process. Needs the optional dependency kafka_2.13. */
@NullMarked
package dev.spca.testkit.internal.broker;

import org.jspecify.annotations.NullMarked;
