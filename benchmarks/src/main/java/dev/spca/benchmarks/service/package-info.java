/** The jobs and the command, on a real broker and a real Flink cluster. */
@NullMarked
package dev.spca.benchmarks.service;

import org.jspecify.annotations.NullMarked;
