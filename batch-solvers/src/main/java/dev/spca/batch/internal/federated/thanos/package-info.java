/**
 * The site and the centre of THANOS, their messages, and the graph of neighbours. Sites mix with
 * Metropolis weights.
 *
 * <p>It departs from the paper of Wang and Liu in these ways:
 *
 * <ul>
 *   <li>It has DSSAL1's start, through the centre, which takes tens of rounds on any graph.
 *   <li>σ is scaled by the objective's curvature and not by the number of sites, so that it has no
 *       units.
 *   <li>The Barzilai-Borwein steps have a bound, which is halved when the sites go in circles. The
 *       step that they can bear depends on the graph.
 *   <li>It publishes the proximal point of the sites' mean, made orthonormal, since a smoothed
 *       iterate has no exact zeros.
 * </ul>
 */
@NullMarked
package dev.spca.batch.internal.federated.thanos;

import org.jspecify.annotations.NullMarked;
