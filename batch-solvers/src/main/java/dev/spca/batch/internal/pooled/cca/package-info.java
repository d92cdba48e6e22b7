/** Sparse CCA by A-ManPG, with its start and the refit of the chosen features. */
@NullMarked
package dev.spca.batch.internal.pooled.cca;

import org.jspecify.annotations.NullMarked;
