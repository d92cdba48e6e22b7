/** The entry point of the jar that a Flink cluster runs. */
@NullMarked
package dev.spca.flink;

import org.jspecify.annotations.NullMarked;
