/**
 * The site and the centre of DSSAL1, and their messages.
 *
 * <p>It departs from the paper of Wang, Liu and Zhang in these ways:
 *
 * <ul>
 *   <li>It starts from FAPS and a varimax rotation in place of subgradient steps, so that no site
 *       reveals more at the start than later.
 *   <li>βᵢ is 0.1‖SᵢZ‖ and not 0.1(‖SᵢZ‖ + λ). Together they are at least 2λ·max‖Zⱼ‖₁, and are
 *       raised when the run goes in circles. A strong penalty otherwise leaves one feature.
 *   <li>The centre takes up to three proximal steps in place of one, which shortens slow runs. It
 *       solves the last subproblem exactly in place of a retraction, so the result is orthonormal
 *       and exactly sparse.
 * </ul>
 */
@NullMarked
package dev.spca.batch.internal.federated.dssal1;

import org.jspecify.annotations.NullMarked;
