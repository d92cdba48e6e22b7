/**
 * The operator that gives the engine Flink's state and timers. What happens to a key belongs in the
 * engine.
 */
@NullMarked
package dev.spca.flink.internal.stream;

import org.jspecify.annotations.NullMarked;
