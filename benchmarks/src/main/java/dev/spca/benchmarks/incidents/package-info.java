/** Detectors compared on labelled series. */
@NullMarked
package dev.spca.benchmarks.incidents;

import org.jspecify.annotations.NullMarked;
