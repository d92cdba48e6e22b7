package dev.spca.batch.internal.solver;

import dev.spca.batch.PathPoint;
import dev.spca.batch.internal.protocol.MessageReader;
import dev.spca.batch.internal.protocol.MessageWriter;
import dev.spca.core.SolverReport;

/** A point of a penalty path in a message. */
public final class PathMessages {
  private PathMessages() {}

  public static void write(PathPoint point, MessageWriter out) {
    out.number(point.lambda())
        .count(point.features())
        .number(point.explainedRatio())
        .choice(point.status());
  }

  public static PathPoint read(MessageReader in) {
    return new PathPoint(
        in.number(), in.integer(), in.number(), in.choice(SolverReport.Status.class));
  }
}
