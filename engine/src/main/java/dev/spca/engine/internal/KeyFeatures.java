package dev.spca.engine.internal;

import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.wide.Sketch;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.input.KeyInput;
import dev.spca.formats.internal.sample.FeatureMatcher;
import dev.spca.formats.internal.sample.NewFeatures;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Decides which features a key has, and puts each of its samples in their order. */
final class KeyFeatures {
  /** So many mismatches in a row suggest that it was the key's first sample that was wrong. */
  private static final long SUSPICIOUS_RUN = 10;

  /** A key's processor, and what fixed its features. */
  private record Opening(RowProcessor processor, FeatureSource source) {}

  private final EngineSettings settings;
  private final @Nullable Function<String, Optional<SparseModel>> startingModels;
  private final KeyMemory memory;
  private final Publisher out;
  private final NewNames newNames;
  private final List<String> assembledColumns;
  private final FeatureMatcher matcher = new FeatureMatcher();

  KeyFeatures(
      EngineSettings settings,
      @Nullable Function<String, Optional<SparseModel>> startingModels,
      KeyMemory memory,
      Publisher out) {
    this.settings = settings;
    this.startingModels = startingModels;
    this.memory = memory;
    this.out = out;
    newNames = new NewNames(settings);
    assembledColumns =
        settings.samples().assemblesRows()
            ? KeyInput.Context.of(settings.samples()).features(settings.samples().chosenFeatures())
            : List.of();
  }

  /** The sample with a value for each of its key's features; null if it had to be rejected. */
  @Nullable Sample match(Sample given, KeyState state) {
    Sample sample =
        withAllColumns(settings.samples().fields().absentIsZero() ? given.asSparse() : given);
    if (!state.processor.isWide()) {
      nameFeatures(state, sample);
    }
    Opening key =
        isOverruled(state, sample) ? open(sample) : new Opening(state.processor, state.source);
    if (key == null) {
      return null;
    }
    if (key.processor.isWide() || outgrows(key.processor, sample)) {
      return takeWide(sample, key, state);
    }
    NewNames.Outcome outcome = resolve(sample, key, state);
    int rows = outcome.matched() instanceof Sample ? 1 : 0;
    if (!memory.admitsRow(sample, state, key.processor, rows, outcome.added())) {
      return null;
    }
    state.processor = key.processor;
    state.source = key.source;
    changeFeatures(sample, outcome, state);
    if (!(outcome.matched() instanceof Sample row)) {
      mismatch((Rejection) outcome.matched(), state);
      return null;
    }
    if (state.processor.rows() == 0
        && startingModels != null
        && key.source.kind() != FeatureSource.Kind.STARTING_MODEL) {
      out.notice(
          row.key(),
          NoticeRecord.NO_STARTING_MODEL,
          "--start-from has no estimate for this key, so it starts from nothing");
    }
    state.mismatches = 0;
    return row;
  }

  /** Whether a sample's new names make its key wide: they pass its limit, or they keep coming. */
  private boolean outgrows(RowProcessor key, Sample sample) {
    List<String> features = key.features();
    if (!settings.learns()
        || key.hasSeason()
        || settings.newFeatures() != NewFeatures.ADD
        || sample.names().isEmpty()
        || sample.names().equals(features)) {
      return false;
    }
    int added = matcher.unknown(sample, features).size();
    int count = features.size() + added;
    boolean keepComing = count > Sketch.DEFAULT_TRACKED && count > 2 * sample.names().size();
    boolean limited = settings.mostExact() == settings.samples().featureLimit();
    return added > 0
        && (settings
                .learner()
                .names()
                .areWide(count, false, limited ? Integer.MAX_VALUE : settings.mostExact())
            || (keepComing && !limited));
  }

  /** A wide key takes each sample with its own names. */
  private @Nullable Sample takeWide(Sample sample, Opening key, KeyState state) {
    if (!memory.admitsWideRow(sample, state)) {
      return null;
    }
    memory.release(state);
    if (!key.processor.isWide()) {
      key.processor.becomeWide(sample.sparse(), settings.learner());
      state.provisionalLoadings = null;
      out.notice(
          sample.key(),
          NoticeRecord.FEATURES_TRACKED,
          "the key's names keep coming, so from row %d on it tracks only those that matter most"
              .formatted(key.processor.rows() + 1));
    }
    state.processor = key.processor;
    state.source = key.source;
    memory.count(state);
    return sample;
  }

  /** An assembled row may lack some of --columns, which are its key's features all the same. */
  private Sample withAllColumns(Sample row) {
    return !assembledColumns.isEmpty() && matcher.match(row, assembledColumns) instanceof Sample all
        ? all
        : row;
  }

  /** If --columns now names the values of a key that had no names, the key takes those. */
  private void nameFeatures(KeyState state, Sample sample) {
    List<String> features = state.processor.features();
    if (isNamedAnew(state, sample)
        && features.equals(FeatureNames.positional(sample.names().size()))
        && !features.containsAll(sample.names())) {
      memory.release(state);
      state.processor.rename(sample.names());
      state.source = FeatureSource.of(FeatureSource.Kind.COLUMNS);
      memory.count(state);
    }
  }

  /**
   * Whether a key should be opened: it has taken no row, or --columns now names other features than
   * its first sample had and it has no model of those yet.
   */
  private boolean isOverruled(KeyState state, Sample sample) {
    long rows = state.processor.rows();
    return rows == 0
        || (!state.processor.isWide()
            && rows < settings.learner().fewestRows()
            && state.source.kind() == FeatureSource.Kind.FIRST_SAMPLE
            && isNamedAnew(state, sample));
  }

  private boolean isNamedAnew(KeyState state, Sample sample) {
    return !settings.columns().isEmpty() && !state.processor.features().equals(sample.names());
  }

  /** From the key's starting model, or else with the sample's features; null if it is rejected. */
  private @Nullable Opening open(Sample first) {
    try {
      SparseModel start =
          startingModels == null ? null : startingModels.apply(first.key()).orElse(null);
      if (start != null) {
        return new Opening(
            settings.learns()
                ? RowProcessor.after(start, settings.learner())
                : RowProcessor.fixed(start),
            FeatureSource.of(FeatureSource.Kind.STARTING_MODEL));
      }
      if (settings.learns()) {
        boolean wide =
            settings
                .learner()
                .names()
                .areWide(first.values().length, first.sparse(), settings.mostExact());
        return new Opening(
            wide
                ? RowProcessor.wide(first.sparse(), settings.learner())
                : RowProcessor.of(first.namesOrPositions(), settings.learner()),
            settings.columns().isEmpty()
                ? new FeatureSource(FeatureSource.Kind.FIRST_SAMPLE, first.origin().toString())
                : FeatureSource.of(FeatureSource.Kind.COLUMNS));
      }
      out.reject(
          first.reject(
              RejectionCause.BAD_KEY, "there is no model for the key " + Texts.quote(first.key())));
    } catch (InvalidInputException e) {
      out.reject(first.reject(RejectionCause.TOO_FEW_FEATURES, String.valueOf(e.getMessage())));
    }
    return null;
  }

  private NewNames.Outcome resolve(Sample given, Opening key, KeyState state) {
    List<String> features = key.processor.features();
    Sample sample =
        key.source.kind() == FeatureSource.Kind.STARTING_MODEL
            ? matcher.spelledAs(features, given)
            : given;
    Parsed matched = matcher.match(sample, features);
    return matched instanceof Sample || !settings.learns()
        ? NewNames.Outcome.of(matched)
        : newNames.resolve(
            sample, key.processor, added -> memory.refusal(state, key.processor, added));
  }

  /** Adds a sample's new names to its key's features, and says which are added or left out. */
  private void changeFeatures(Sample sample, NewNames.Outcome outcome, KeyState state) {
    if (!outcome.added().isEmpty()) {
      state.addFeatures(outcome.added());
      out.notice(
          sample.key(),
          NoticeRecord.FEATURES_ADDED,
          "%s joined the key's features at row %d (%s)"
              .formatted(Texts.list(outcome.added()), state.processor.rows() + 1, sample.origin()));
    }
    if (outcome.ignored() != null && !state.saidIgnored) {
      state.saidIgnored = true;
      out.notice(sample.key(), NoticeRecord.FEATURES_IGNORED, "the key " + outcome.ignored());
    }
  }

  /** Rejects a sample that does not match its key's features, and says where those came from. */
  private void mismatch(Rejection rejection, KeyState state) {
    String reason =
        rejection.reason() + "; this key's features were fixed by " + state.source.describe();
    out.reject(rejection.reject(rejection.cause(), reason));
    if (++state.mismatches == SUSPICIOUS_RUN) {
      out.notice(
          rejection.key(),
          NoticeRecord.FEATURES_MISMATCH,
          "%d samples in a row did not match the key's features (%s). %s"
              .formatted(SUSPICIOUS_RUN, reason, state.source.cure()));
    }
  }
}
