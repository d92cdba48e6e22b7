/**
 * The site and the centre of FAPS, which is plain PCA and the start of the sparse federated
 * solvers.
 */
@NullMarked
package dev.spca.batch.internal.federated.faps;

import org.jspecify.annotations.NullMarked;
