package dev.spca.cli.internal.score;

import dev.spca.core.SparseModel;
import dev.spca.core.Transform;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.model.Row;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.FeatureMatcher;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Puts a file's rows in the order of a given model's features, and says what does not match. */
final class ModelMatcher {
  private final FeatureMatcher matcher = new FeatureMatcher();
  private final Consumer<String> notices;
  private List<List<String>> told = List.of();

  ModelMatcher(Consumer<String> notices) {
    this.notices = notices;
  }

  /** A wide model takes a row with its own names, and a sparse row may lack any of a model's. */
  Parsed match(Sample row, boolean named, SparseModel model) {
    Optional<String> fault = Row.faultOf(row.values(), model.transform().orElse(Transform.NONE));
    if (fault.isPresent()) {
      return row.reject(RejectionCause.OUT_OF_RANGE, fault.get());
    }
    if (model.breadth().isPresent()) {
      boolean strange =
          !row.sparse()
              && !model.breadth().get().absentIsZero()
              && matcher
                      .unknown(row.with(row.values(), row.namesOrPositions()), model.features())
                      .size()
                  == row.values().length;
      return strange
          ? row.reject(
              RejectionCause.UNKNOWN_FEATURE,
              "none of the model's features (%s) is in the row"
                  .formatted(Texts.list(model.features())))
          : row;
    }
    return row.sparse()
        ? matcher.matchKnown(row, model.features())
        : match(row, named, model.features());
  }

  /** Matches by name; or by position, where the row or the model has no {@code named} columns. */
  private Parsed match(Sample given, boolean named, List<String> features) {
    Sample row = matcher.spelledAs(features, given.with(given.values(), given.namesOrPositions()));
    if (row.names().equals(features)) {
      return row;
    }
    List<String> extra = matcher.unknown(row, features);
    int found = row.names().size() - extra.size();
    boolean numbered = features.equals(FeatureNames.positional(features.size()));
    boolean hasNames = named && !given.names().isEmpty();
    if (!hasNames || (numbered && found == 0)) {
      if (row.values().length == features.size()) {
        if (hasNames) {
          notices.accept("the model's features have no names, so columns go by position");
        }
        return row.with(row.values(), features);
      }
      // A model that was fitted on some of a headerless file's columns knows which.
      if (numbered || found < features.size()) {
        return row.reject(
            RejectionCause.UNKNOWN_FEATURE,
            "the model has %d features, but the row has %d values and no names to match them by"
                .formatted(features.size(), row.values().length));
      }
    }
    if (found == 0) {
      return row.reject(
          RejectionCause.UNKNOWN_FEATURE,
          "none of the model's features (%s) is among the columns (%s)"
              .formatted(Texts.list(features), Texts.list(row.names())));
    }
    tell(row.names(), features, extra);
    return matcher.matchKnown(row, features);
  }

  private void tell(List<String> columns, List<String> features, List<String> extra) {
    if (told.equals(List.of(columns, features))) {
      return;
    }
    told = List.of(columns, features);
    Set<String> present = Set.copyOf(columns);
    List<String> absent = features.stream().filter(name -> !present.contains(name)).toList();
    if (!absent.isEmpty()) {
      notices.accept(
          "the model's " + Texts.list(absent) + " cannot be found, and count as missing");
    }
    if (!extra.isEmpty()) {
      notices.accept("left out " + Texts.list(extra) + ", which the model does not have");
    }
  }
}
