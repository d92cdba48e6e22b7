package dev.spca.core.internal.online;

import static java.util.Objects.requireNonNull;

import dev.spca.core.OnlineSparsePca;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.options.OptionValues;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a learner's builder was given, for a module that runs such learners in its own way. The
 * builder registers how it is read, so that it needs no public getters.
 *
 * @param features empty if they were not named
 * @param reference no rows if it was not given
 */
public record LearnerSetup(
    OptionValues values,
    List<String> features,
    double[][] reference,
    @Nullable SparseModel start,
    boolean hasListener) {
  private static volatile @Nullable Function<OnlineSparsePca.Builder, LearnerSetup> reader;

  public static void register(Function<OnlineSparsePca.Builder, LearnerSetup> builderReader) {
    reader = builderReader;
  }

  /** A copy, which later calls to the builder do not change. */
  public static LearnerSetup of(OnlineSparsePca.Builder builder) {
    return requireNonNull(reader).apply(builder);
  }
}
