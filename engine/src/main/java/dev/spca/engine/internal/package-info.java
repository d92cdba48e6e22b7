/**
 * What a sample, a wait or an expiry does to one key, and the records that result. It knows neither
 * Flink nor Kafka. Start at {@link dev.spca.engine.internal.Engine}.
 */
@NullMarked
package dev.spca.engine.internal;

import org.jspecify.annotations.NullMarked;
