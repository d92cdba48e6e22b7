package dev.spca.formats.internal.sample;

/** What a name does that its key has not seen. */
public enum NewFeatures {
  /** It joins the key's features, up to the feature limit; past that it is ignored. */
  ADD,
  /** The row is used without it. */
  IGNORE,
  /** The row is set aside. */
  REJECT
}
