/**
 * A site's rows, the columns and the scaling that the sites agree on, and the share of the
 * covariance that a solver sees of them.
 */
@NullMarked
package dev.spca.batch.internal.data;

import org.jspecify.annotations.NullMarked;
