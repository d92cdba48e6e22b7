/**
 * What the solvers share that leave each site's covariance at the site. Each such solver is a
 * package below this one.
 */
@NullMarked
package dev.spca.batch.internal.federated;

import org.jspecify.annotations.NullMarked;
