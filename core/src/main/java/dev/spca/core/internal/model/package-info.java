/** From a covariance and a subspace to named, sparse components. Not for users. */
@NullMarked
package dev.spca.core.internal.model;

import org.jspecify.annotations.NullMarked;
