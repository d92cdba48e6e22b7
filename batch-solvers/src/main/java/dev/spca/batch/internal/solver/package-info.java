/**
 * The interface of a batch solver, the problem that it is given and the solution that it gives
 * back. No solver belongs here.
 */
@NullMarked
package dev.spca.batch.internal.solver;

import org.jspecify.annotations.NullMarked;
