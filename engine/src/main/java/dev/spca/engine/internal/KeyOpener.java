package dev.spca.engine.internal;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.formats.internal.sample.FeatureMatcher;
import dev.spca.formats.internal.sample.Sample;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Decides which features a key has: when it is new, and when the user names them later. */
final class KeyOpener {
  private static final String FIRST_SAMPLE = "its first sample, ";
  private static final String COLUMNS = "--columns";
  private static final String START_FROM = "--start-from";

  private final EngineSettings settings;
  private final @Nullable Function<String, Optional<SparseModel>> startingModels;
  private final List<String> assembledColumns;
  private final FeatureMatcher matcher = new FeatureMatcher();

  KeyOpener(
      EngineSettings settings, @Nullable Function<String, Optional<SparseModel>> startingModels) {
    this.settings = settings;
    this.startingModels = startingModels;
    assembledColumns =
        settings.samples().assemblesRows() ? settings.samples().chosenFeatures() : List.of();
  }

  /**
   * The state of a new key: from its starting model, or else with the sample's features.
   *
   * @return null if it has no model and may not learn one
   * @throws InvalidInputException if it has too few features
   */
  @Nullable KeyState open(Sample first) {
    SparseModel start =
        startingModels == null ? null : startingModels.apply(first.key()).orElse(null);
    if (start != null) {
      return new KeyState(
          settings.learns()
              ? RowProcessor.after(start, settings.learner())
              : RowProcessor.fixed(start),
          START_FROM);
    }
    if (!settings.learns()) {
      return null;
    }
    List<String> features =
        first.names().isEmpty() ? FeatureNames.positional(first.values().length) : first.names();
    return new KeyState(
        RowProcessor.of(features, settings.learner()),
        settings.columns().isEmpty() ? FIRST_SAMPLE + first.origin() : COLUMNS);
  }

  /** An assembled row may lack some of --columns, which are its key's features all the same. */
  Sample withAllColumns(Sample row) {
    return !assembledColumns.isEmpty() && matcher.match(row, assembledColumns) instanceof Sample all
        ? all
        : row;
  }

  /** Whether starting models were given, but none for this key. */
  boolean lacksStartingModel(KeyState state) {
    return startingModels != null && !state.fixedBy.equals(START_FROM);
  }

  /** If --columns now names the values of a key that had no names, the key takes those. */
  void nameFeatures(KeyState state, Sample sample) {
    List<String> features = state.processor.features();
    if (isNamedAnew(state, sample)
        && features.equals(FeatureNames.positional(sample.names().size()))
        && !features.containsAll(sample.names())) {
      state.processor.rename(sample.names());
      state.fixedBy = COLUMNS;
    }
  }

  /**
   * Whether a key should be opened again: it has taken no row, or --columns now names other
   * features than its first sample had and it has no model of those yet.
   */
  boolean isOverruled(KeyState state, Sample sample) {
    long rows = state.processor.rows();
    return rows == 0
        || (rows < settings.learner().fewestRows()
            && state.fixedBy.startsWith(FIRST_SAMPLE)
            && isNamedAnew(state, sample));
  }

  /** What to do if it is the key's features that are wrong, and not its samples. */
  static String cure(KeyState state) {
    return state.fixedBy.equals(START_FROM)
        ? "Name the samples' values as the estimate does with --columns, or start from another estimate"
        : "If those are the wrong ones, name the right ones with --columns";
  }

  private boolean isNamedAnew(KeyState state, Sample sample) {
    return !settings.columns().isEmpty() && !state.processor.features().equals(sample.names());
  }
}
