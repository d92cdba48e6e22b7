/**
 * The convex problem of Fantope projection and selection, its solver GradFPS, and the certificate
 * of its solution. It sees a covariance, and never rows.
 *
 * <p>GradFPS and the online learners depart from the paper of Qiu, Lei and Roeder in these ways:
 *
 * <ul>
 *   <li>The paper's Online-T steps by αν with α₀/√t, and averages plainly. Its ν overshoots by
 *       orders of magnitude. Ours stops at the constraint, steps by 1.5·√(d / Σ‖Sₜ‖²), which needs
 *       no tuning, and weighs the average by t.
 *   <li>Rows come in mini-batches, and Online-P solves only when a model is due, since the answer
 *       depends only on S and n.
 *   <li>The r-norm term has a tenth of the paper's weight 1/√t, times the median variance, because
 *       at full weight it biases early models. It is left out once the penalty is above the noise,
 *       where it only slows the solve.
 *   <li>There are two copies of X in place of three, since the two proximal operators compose
 *       exactly. The r-norm's is found by Newton's method, and not by coordinate descent.
 *   <li>Steps are balanced and over-relaxed until the gap closes, where the paper averages fixed
 *       ones. The last iterate is then sparse and certified.
 * </ul>
 */
@NullMarked
package dev.spca.core.internal.fps;

import org.jspecify.annotations.NullMarked;
