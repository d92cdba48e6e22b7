/** Kills the online job, its TaskManagers and its broker, and checks what it publishes. */
@NullMarked
package dev.spca.benchmarks.chaos;

import org.jspecify.annotations.NullMarked;
