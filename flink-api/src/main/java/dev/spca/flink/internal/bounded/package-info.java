/** Gathers each key's rows of a bounded stream, and fits them with a batch solver. */
@NullMarked
package dev.spca.flink.internal.bounded;

import org.jspecify.annotations.NullMarked;
