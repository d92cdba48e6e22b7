/** Sparse PCA in Flink SQL, as process table functions. */
@NullMarked
package dev.spca.flink.sql;

import org.jspecify.annotations.NullMarked;
