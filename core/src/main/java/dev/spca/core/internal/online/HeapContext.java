package dev.spca.core.internal.online;

import dev.spca.core.internal.linalg.Matrix;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps one stream's learner in a field. */
public final class HeapContext implements RowProcessor.Context {
  private final Settings settings;
  private final @Nullable Matrix reference;
  private @Nullable Learner learner;
  private List<String> columns = List.of();

  public HeapContext(Settings settings, @Nullable Matrix reference) {
    this.settings = settings;
    this.reference = reference;
  }

  /** Names the values of a wide stream's dense rows. */
  public HeapContext withColumns(List<String> names) {
    columns = names;
    return this;
  }

  /** None unless they were named. */
  public List<String> columns() {
    return columns;
  }

  @Override
  public Settings settings() {
    return settings;
  }

  @Override
  public @Nullable Learner learner() {
    return learner;
  }

  @Override
  public void keep(Learner changed) {
    learner = changed;
  }

  @Override
  public @Nullable Matrix reference(List<String> features) {
    return reference;
  }
}
