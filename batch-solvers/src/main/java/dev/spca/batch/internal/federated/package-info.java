/** Solvers that leave each site's covariance at the site. */
@NullMarked
package dev.spca.batch.internal.federated;

import org.jspecify.annotations.NullMarked;
