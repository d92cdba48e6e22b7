/**
 * The convex problem of Fantope projection and selection, its solver GradFPS, and the certificate
 * of its solution. It sees a covariance, and never rows.
 */
@NullMarked
package dev.spca.core.internal.fps;

import org.jspecify.annotations.NullMarked;
