package dev.spca.cli.internal.local;

import dev.spca.core.internal.linalg.Blas;

/** Loads BLAS on the side, while the command reads its flags and its input. */
public final class Preload {
  private Preload() {}

  public static void start() {
    Thread loader = new Thread(Blas::load, "spca preload");
    loader.setDaemon(true);
    loader.start();
  }
}
