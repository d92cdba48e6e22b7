/**
 * Matrices, products and decompositions, on ND4J's BLAS and LAPACK. No other package calls native
 * code.
 */
@NullMarked
package dev.spca.core.internal.linalg;

import org.jspecify.annotations.NullMarked;
