/** Sums up a run's records, and prints them as people read them. */
@NullMarked
package dev.spca.cli.internal.summary;

import org.jspecify.annotations.NullMarked;
