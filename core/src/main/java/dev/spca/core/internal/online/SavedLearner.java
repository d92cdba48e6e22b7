package dev.spca.core.internal.online;

import dev.spca.core.OnlineAlgorithm;
import dev.spca.core.Progress;
import dev.spca.core.Transform;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.state.ModelLayout;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * All that the library's learner holds, and its stored form. Each part after the settings follows a
 * flag that says whether it is there, and the two parts of the state are stored as a job stores a
 * key's.
 *
 * <pre>
 * settings · columns · reference · learner:bytes[] · processor:bytes[] · (features · model · progress)
 * </pre>
 *
 * @param processor null until the features are known
 * @param latest the estimate of every row so far, if it has been fitted
 */
public record SavedLearner(
    HeapContext context, @Nullable RowProcessor processor, @Nullable Estimate latest) {

  byte[] toBytes() {
    Matrix reference = context.reference(List.of());
    Learner learner = context.learner();
    StateWriter out =
        new StateWriter(
            (learner == null ? 0 : learner.bytes()) + (processor == null ? 0 : processor.bytes()));
    write(context.settings(), out);
    out.names(context.columns());
    out.flag(reference != null);
    if (reference != null) {
      out.matrix(reference);
    }
    out.flag(learner != null);
    if (learner != null) {
      out.bytes(learner.toBytes());
    }
    out.flag(processor != null);
    if (processor != null) {
      out.bytes(processor.toBytes());
    }
    out.flag(latest != null);
    if (latest != null) {
      ModelLayout.write(latest.model(), out.names(latest.model().features()));
      write(latest.progress(), out);
    }
    return out.finish();
  }

  static SavedLearner readFrom(StateReader in) {
    Settings settings = readSettings(in);
    List<String> columns = in.version() < 3 ? List.of() : in.names();
    HeapContext context =
        new HeapContext(settings, in.flag() ? in.matrix() : null).withColumns(columns);
    if (in.flag()) {
      context.keep(Learner.fromBytes(in.bytes()));
    }
    RowProcessor processor = in.flag() ? RowProcessor.fromBytes(in.bytes()) : null;
    Estimate latest =
        processor != null && in.flag()
            ? new Estimate(
                ModelLayout.read(in, in.version() < 3 ? processor.features() : in.names()),
                readProgress(in),
                /* repeated= */ false)
            : null;
    return new SavedLearner(context, processor, latest);
  }

  /** The fields in the order of their records, with NaN for a number that is automatic. */
  private static void write(Settings settings, StateWriter out) {
    Settings.Shape shape = settings.shape();
    out.text(shape.algorithm().name()).integer(shape.components());
    out.flag(shape.center()).flag(shape.standardize());
    Settings.Sparsity sparsity = settings.sparsity();
    out.number(orNaN(sparsity.lambda())).integer(sparsity.maxFeatures());
    out.flag(sparsity.refine()).number(orNaN(sparsity.keepVariance()));
    Settings.Schedule schedule = settings.schedule();
    out.number(schedule.halfLife()).integer(schedule.batchSize()).count(schedule.emitEvery());
    out.number(schedule.refitShare()).count(schedule.season().toMillis());
    Settings.Solving solving = settings.solving();
    out.number(solving.rNormWeight()).number(solving.tolerance());
    out.integer(solving.maxIterations()).integer(solving.workingSet());
    Settings.Alarms alarms = settings.alarms();
    out.number(alarms.rate()).integer(alarms.after()).flag(alarms.skipAlarmed());
    out.flag(alarms.keepWild()).number(alarms.sensitivity());

    Settings.Names names = settings.names();
    out.text(names.transform().name())
        .integer(Objects.requireNonNullElse(names.tracked(), 0))
        .count(names.retireAfter());
  }

  private static Settings readSettings(StateReader in) {
    return new Settings(
        new Settings.Shape(OnlineAlgorithm.valueOf(in.text()), in.integer(), in.flag(), in.flag()),
        new Settings.Sparsity(orNull(in.number()), in.integer(), in.flag(), orNull(in.number())),
        new Settings.Schedule(
            in.number(),
            in.integer(),
            in.count(),
            in.number(),
            Duration.ofMillis(in.version() < 3 ? 0 : in.count())),
        new Settings.Solving(in.number(), in.number(), in.integer(), in.integer()),
        new Settings.Alarms(in.number(), in.integer(), in.flag(), in.flag(), in.number()),
        in.version() < 3 ? Settings.Names.USUAL : readNames(in));
  }

  private static Settings.Names readNames(StateReader in) {
    Transform transform = Transform.valueOf(in.text());
    int tracked = in.integer();
    return new Settings.Names(transform, tracked == 0 ? null : tracked, in.count());
  }

  private static void write(Progress progress, StateWriter out) {
    out.number(progress.loss()).number(progress.regret()).number(progress.averageRegret());
    out.number(progress.subspaceChange());
    out.count(progress.alarms()).count(progress.wildValues()).count(progress.skippedRows());
    out.optional(progress.estimationError()).optional(progress.referenceRegret());
  }

  private static Progress readProgress(StateReader in) {
    return new Progress(
        in.number(),
        in.number(),
        in.number(),
        in.number(),
        in.count(),
        in.count(),
        in.count(),
        in.optional(),
        in.optional());
  }

  private static double orNaN(@Nullable Double value) {
    return value == null ? Double.NaN : value;
  }

  private static @Nullable Double orNull(double value) {
    return Double.isNaN(value) ? null : value;
  }
}
