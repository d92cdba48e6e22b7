/**
 * The site and the centre of FAPS, which is plain PCA and the start of the sparse federated
 * solvers. It gains most when each site resembles the whole.
 *
 * <p>It departs from the paper of Wang, Liu and Zhang in these ways:
 *
 * <ul>
 *   <li>A site takes eight inner steps. The paper's rule (26) stops after about one, which is no
 *       faster than subspace iteration.
 *   <li>Each local direction has its own penalty, which grows at most a hundredfold, and the centre
 *       adds Nesterov's momentum. One unbounded penalty holds back small components, and lets one
 *       site stop all progress.
 *   <li>It stops only when Z has come to rest too, since the objective is blind to small
 *       components.
 * </ul>
 */
@NullMarked
package dev.spca.batch.internal.federated.faps;

import org.jspecify.annotations.NullMarked;
