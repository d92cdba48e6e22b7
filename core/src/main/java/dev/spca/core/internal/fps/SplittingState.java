package dev.spca.core.internal.fps;

import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Matrix;

/**
 * All that algorithm 1 carries from one iteration to the next, on one working set.
 *
 * @param mean of the paper's two copies of X
 * @param dual half their difference, over the step
 * @param point the last Fantope iterate, as its non-zero eigenpairs
 * @param guess where the next projection starts to look for its eigenvectors
 * @param nextBalance the iteration at which the step is next adjusted
 * @param warm whether it began at the solution of a similar problem
 */
public record SplittingState(
    Matrix mean,
    Matrix dual,
    Eigenpairs point,
    Matrix guess,
    double step,
    int iterations,
    int nextBalance,
    boolean warm) {}
