/** Proximal steps on Stiefel manifolds, which the non-convex solvers share. */
@NullMarked
package dev.spca.batch.internal.manifold;

import org.jspecify.annotations.NullMarked;
