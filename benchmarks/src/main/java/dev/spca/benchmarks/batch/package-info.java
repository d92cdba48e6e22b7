/** The batch solvers beside their papers' baselines, which run in process and save no state. */
@NullMarked
package dev.spca.benchmarks.batch;

import org.jspecify.annotations.NullMarked;
