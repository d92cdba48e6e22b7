/**
 * Sparse PCA as a step of a DataStream job. Start with {@link
 * dev.spca.flink.api.StreamingSparsePca}, or with {@link dev.spca.flink.api.BoundedSparsePca} for
 * the batch solvers.
 */
@NullMarked
package dev.spca.flink.api;

import org.jspecify.annotations.NullMarked;
