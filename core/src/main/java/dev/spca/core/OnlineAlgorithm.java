package dev.spca.core;

/** The two online forms of GradFPS. */
public enum OnlineAlgorithm {
  /** Solves for the best subspace whenever a model is due. The more accurate, and the faster. */
  ONLINE_P("online-p"),
  /** Takes one proximal gradient step for each mini-batch. */
  ONLINE_T("online-t");

  private final String label;

  OnlineAlgorithm(String label) {
    this.label = label;
  }

  /** The name as flags and records spell it. */
  @Override
  public String toString() {
    return label;
  }
}
