package dev.spca.engine.internal;

/**
 * What fixed a key's features.
 *
 * @param origin where its first sample lay, if that did
 */
record FeatureSource(Kind kind, String origin) {
  enum Kind {
    /** The key has had no whole row yet. */
    NONE,
    FIRST_SAMPLE,
    COLUMNS,
    STARTING_MODEL
  }

  static FeatureSource of(Kind kind) {
    return new FeatureSource(kind, "");
  }

  String describe() {
    return switch (kind) {
      case NONE, FIRST_SAMPLE -> "its first sample, " + origin;
      case COLUMNS -> "--columns";
      case STARTING_MODEL -> "--start-from";
    };
  }

  /** What to do if it is the key's features that are wrong, and not its samples. */
  String cure() {
    return kind == Kind.STARTING_MODEL
        ? "Name the samples' values as the estimate does with --columns, or start from another estimate"
        : "If those are the wrong ones, name the right ones with --columns";
  }
}
