/** Sparse PCA and sparse CCA of rows that are spread over sites. */
@NullMarked
package dev.spca.batch;

import org.jspecify.annotations.NullMarked;
