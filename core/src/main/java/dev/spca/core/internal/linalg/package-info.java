/** Dense and sparse linear algebra on ND4J's BLAS and LAPACK. Not for users. */
@NullMarked
package dev.spca.core.internal.linalg;

import org.jspecify.annotations.NullMarked;
