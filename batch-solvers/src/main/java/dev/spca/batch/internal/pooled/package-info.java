/** Solvers that add up the sites' covariances and solve at the centre. */
@NullMarked
package dev.spca.batch.internal.pooled;

import org.jspecify.annotations.NullMarked;
