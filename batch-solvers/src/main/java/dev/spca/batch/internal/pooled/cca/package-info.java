/**
 * Sparse CCA by A-ManPG, with its start and the refit of the chosen features.
 *
 * <p>It departs from the paper of Chen, Ma, Xue and Zou in these ways:
 *
 * <ul>
 *   <li>It works on correlations, so that one penalty suits any units. It always has a ridge, since
 *       repeated columns are as singular as too few rows.
 *   <li>It starts from correlations thresholded at √(2·log(p + q) / n). The paper's threshold, the
 *       largest diagonal entry, means nothing in general.
 *   <li>Unless refining is off, it refits up to n/2 chosen features, since the penalty shrinks the
 *       weights.
 * </ul>
 */
@NullMarked
package dev.spca.batch.internal.pooled.cca;

import org.jspecify.annotations.NullMarked;
