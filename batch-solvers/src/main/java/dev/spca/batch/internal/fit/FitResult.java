package dev.spca.batch.internal.fit;

import dev.spca.batch.PathPoint;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.MessageReader;
import dev.spca.batch.internal.solver.PathMessages;
import dev.spca.batch.internal.solver.Variable;
import dev.spca.core.CcaModel;
import dev.spca.core.SparseModel;
import java.util.List;

/** What a fit ends with. */
public sealed interface FitResult {
  /**
   * The result of a PCA.
   *
   * @param path empty unless a penalty path was asked for
   */
  record Pca(SparseModel model, Variable solution, List<PathPoint> path) implements FitResult {
    @Override
    public Message toMessage() {
      return Message.writer()
          .word("pca")
          .message(ModelMessages.write(model))
          .matrix(solution.matrix())
          .flag(solution.factored())
          .list(path, PathMessages::write)
          .finish();
    }
  }

  /** The result of a CCA. */
  record Cca(CcaModel model) implements FitResult {
    @Override
    public Message toMessage() {
      return Message.writer().word("cca").message(ModelMessages.write(model)).finish();
    }
  }

  Message toMessage();

  static FitResult from(Message message) {
    MessageReader in = message.reader();
    if (in.word().equals("cca")) {
      return new Cca(ModelMessages.readCca(in.message()));
    }
    return new Pca(
        ModelMessages.read(in.message()),
        new Variable(in.matrix(), in.flag()),
        in.list(PathMessages::read));
  }
}
