/** Measurements of speed, memory and accuracy. Each prints a Markdown table. */
@NullMarked
package dev.spca.benchmarks;

import org.jspecify.annotations.NullMarked;
