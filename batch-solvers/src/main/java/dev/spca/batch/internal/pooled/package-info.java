/**
 * What the solvers share that add up the sites' covariances and then solve at the centre. Each such
 * solver is a package below this one.
 */
@NullMarked
package dev.spca.batch.internal.pooled;

import org.jspecify.annotations.NullMarked;
