/** Reads spca's topics from a Java program. Start at {@link dev.spca.kafka.RecordConsumer}. */
@NullMarked
package dev.spca.kafka;

import org.jspecify.annotations.NullMarked;
