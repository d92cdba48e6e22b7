package dev.spca.batch.internal.fit;

import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.MessageReader;
import dev.spca.batch.internal.protocol.MessageWriter;
import dev.spca.core.CcaModel;
import dev.spca.core.Component;
import dev.spca.core.Detector;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.Spectrum;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** Models as messages, with their fields in the order of the records' own. */
final class ModelMessages {
  private ModelMessages() {}

  static Message write(SparseModel model) {
    return Message.writer()
        .word(model.algorithm())
        .count(model.rows())
        .number(model.lambda())
        .words(model.features())
        .numbers(model.center())
        .numbers(model.scale())
        .list(
            model.components(),
            (each, out) ->
                named(each.loadings(), out).number(each.variance()).number(each.explainedRatio()))
        .message(write(model.solver()))
        .message(write(model.detector()))
        .words(model.warnings())
        .optional(model.keptVariance())
        .indices(Vectors.where(model.components().size(), k -> model.components().get(k).noise()))
        .list(
            model.spectrum().stream().toList(),
            (each, out) ->
                out.numbers(each.eigenvalues().stream().mapToDouble(x -> x).toArray())
                    .number(each.totalVariance()))
        .finish();
  }

  static SparseModel read(Message message) {
    MessageReader in = message.reader();
    SparseModel first =
        new SparseModel(
            in.word(),
            in.count(),
            in.number(),
            in.words(),
            in.numbers(),
            in.numbers(),
            in.list(each -> new Component(named(each), each.number(), each.number())),
            report(in.message().reader()),
            detector(in.message().reader()),
            in.words());
    if (!in.hasMore()) {
      return first; // of format version 1
    }
    OptionalDouble kept = in.optional();
    List<Component> components = new ArrayList<>(first.components());
    for (int k : in.indices()) {
      Component each = components.get(k);
      components.set(
          k, new Component(each.loadings(), each.variance(), each.explainedRatio(), true));
    }
    return new SparseModel(
        first.algorithm(),
        first.rows(),
        first.lambda(),
        first.features(),
        first.center(),
        first.scale(),
        components,
        first.solver(),
        first.detector(),
        first.warnings(),
        kept,
        in
            .list(
                each -> new Spectrum(Arrays.stream(each.numbers()).boxed().toList(), each.number()))
            .stream()
            .findAny());
  }

  static Message write(CcaModel model) {
    return Message.writer()
        .count(model.rows())
        .number(model.lambda())
        .message(write(model.x()))
        .message(write(model.y()))
        .numbers(model.correlations())
        .message(write(model.solver()))
        .words(model.warnings())
        .finish();
  }

  static CcaModel readCca(Message message) {
    MessageReader in = message.reader();
    return new CcaModel(
        in.count(),
        in.number(),
        side(in.message().reader()),
        side(in.message().reader()),
        in.numbers(),
        report(in.message().reader()),
        in.words());
  }

  private static Message write(CcaModel.Side side) {
    return Message.writer()
        .words(side.features())
        .numbers(side.center())
        .numbers(side.scale())
        .list(side.components(), (each, out) -> named(each.loadings(), out).number(each.length()))
        .finish();
  }

  private static CcaModel.Side side(MessageReader in) {
    return new CcaModel.Side(
        in.words(),
        in.numbers(),
        in.numbers(),
        in.list(each -> new CcaModel.Direction(named(each), each.number())));
  }

  private static Message write(SolverReport report) {
    return Message.writer()
        .choice(report.status())
        .number(report.objective())
        .optional(report.gap())
        .count(report.rounds())
        .number(report.seconds())
        .finish();
  }

  private static SolverReport report(MessageReader in) {
    return new SolverReport(
        in.choice(SolverReport.Status.class), in.number(), in.optional(), in.count(), in.number());
  }

  private static Message write(Detector detector) {
    return Message.writer()
        .choice(detector.kind())
        .matrix(Matrix.ofRows(detector.scoreCovariance()))
        .numbers(detector.variances())
        .list(Arrays.asList(detector.neighbours()), (each, out) -> out.indices(each))
        .list(Arrays.asList(detector.weights()), (each, out) -> out.numbers(each))
        .number(detector.alarmRate())
        .list(detector.limits(), (each, out) -> out.number(each.rate()).number(each.anomaly()))
        .finish();
  }

  private static Detector detector(MessageReader in) {
    return new Detector(
        in.choice(Detector.Kind.class),
        in.matrix().toRows(),
        in.numbers(),
        in.list(MessageReader::indices).toArray(int[][]::new),
        in.list(MessageReader::numbers).toArray(double[][]::new),
        in.number(),
        in.list(each -> new Detector.Limit(each.number(), each.number())));
  }

  private static MessageWriter named(Map<String, Double> loadings, MessageWriter out) {
    return out.words(List.copyOf(loadings.keySet()))
        .numbers(loadings.values().stream().mapToDouble(Double::doubleValue).toArray());
  }

  private static Map<String, Double> named(MessageReader in) {
    return Components.named(in.words(), in.numbers());
  }
}
