/**
 * What the online and the batch solvers share before and after a solve: the covariance, the
 * automatic penalty, and the way from a solver's subspace to named, sparse components.
 */
@NullMarked
package dev.spca.core.internal.model;

import org.jspecify.annotations.NullMarked;
