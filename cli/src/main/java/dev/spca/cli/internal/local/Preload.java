package dev.spca.cli.internal.local;

import dev.spca.core.internal.linalg.Blas;

/** Loads ND4J on the side while Flink starts; each takes about a second. */
final class Preload {
  private Preload() {}

  static void start() {
    Thread loader = new Thread(Blas::load, "spca preload");
    loader.setDaemon(true);
    loader.start();
  }
}
