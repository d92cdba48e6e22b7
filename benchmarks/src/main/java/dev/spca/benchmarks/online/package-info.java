/** The online learners alone: their speed, and the paper's experiments. */
@NullMarked
package dev.spca.benchmarks.online;

import org.jspecify.annotations.NullMarked;
