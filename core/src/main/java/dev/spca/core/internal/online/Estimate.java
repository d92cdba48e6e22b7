package dev.spca.core.internal.online;

import dev.spca.core.Progress;
import dev.spca.core.SparseModel;

/** A model, and how the learner had done by then. */
public record Estimate(SparseModel model, Progress progress) {}
