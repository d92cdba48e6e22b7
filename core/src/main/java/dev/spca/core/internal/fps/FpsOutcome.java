package dev.spca.core.internal.fps;

/** Where a step of {@link GradFps} ends: at the solution, or on the way to it. */
public sealed interface FpsOutcome permits FpsSolution, FpsProgress {}
