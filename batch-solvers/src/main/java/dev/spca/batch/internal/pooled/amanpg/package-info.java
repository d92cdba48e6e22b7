/** Sparse PCA by A-ManPG, and the elastic-net model that it minimises. */
@NullMarked
package dev.spca.batch.internal.pooled.amanpg;

import org.jspecify.annotations.NullMarked;
