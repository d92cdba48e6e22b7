package dev.spca.flink.internal.runtime;

/** The operators' own Flink metrics, none of which is per key. */
public final class Metrics {
  public static final String GROUP = "spca";

  private Metrics() {}
}
