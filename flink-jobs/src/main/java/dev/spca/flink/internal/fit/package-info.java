/**
 * The batch job: it reads the sites' files, runs a fit on the all-reduce loop, and turns the result
 * into records. Not for users.
 */
@NullMarked
package dev.spca.flink.internal.fit;

import org.jspecify.annotations.NullMarked;
