package dev.spca.batch.internal.pooled;

import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.MessageReader;
import dev.spca.core.internal.fps.FpsProgress;
import dev.spca.core.internal.fps.SplittingState;
import dev.spca.core.internal.linalg.Eigenpairs;

/** The saved form of a GradFPS solve that is under way. */
final class FpsMessages {
  private FpsMessages() {}

  static Message write(FpsProgress progress) {
    SplittingState state = progress.splitting();
    return Message.writer()
        .indices(progress.features())
        .count(progress.round())
        .count(progress.earlierIterations())
        .number(progress.earlierWork())
        .number(progress.innerTolerance())
        .number(progress.objective())
        .number(progress.bound())
        .matrix(state.mean())
        .matrix(state.dual())
        .numbers(state.point().values())
        .matrix(state.point().vectors())
        .matrix(state.guess())
        .number(state.step())
        .count(state.iterations())
        .count(state.nextBalance())
        .flag(state.warm())
        .finish();
  }

  static FpsProgress read(Message message) {
    MessageReader in = message.reader();
    return new FpsProgress(
        in.indices(),
        in.integer(),
        in.integer(),
        in.number(),
        in.number(),
        in.number(),
        in.number(),
        new SplittingState(
            in.matrix(),
            in.matrix(),
            new Eigenpairs(in.numbers(), in.matrix()),
            in.matrix(),
            in.number(),
            in.integer(),
            in.integer(),
            in.flag()));
  }
}
