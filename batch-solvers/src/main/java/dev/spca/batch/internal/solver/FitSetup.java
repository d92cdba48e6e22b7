package dev.spca.batch.internal.solver;

import static java.util.Objects.requireNonNull;

import dev.spca.batch.BatchSparsePca;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads a fit's builder, for a module that runs such fits in its own way. The builder registers how
 * it is read, so that it needs no public getters.
 */
public final class FitSetup {
  private static volatile @Nullable Function<BatchSparsePca.Builder, FitSettings> reader;

  private FitSetup() {}

  public static void register(Function<BatchSparsePca.Builder, FitSettings> builderReader) {
    reader = builderReader;
  }

  /** The checked settings, which later calls to the builder do not change. */
  public static FitSettings of(BatchSparsePca.Builder builder) {
    return requireNonNull(reader).apply(builder);
  }
}
