package dev.spca.formats.internal.table;

import dev.spca.formats.internal.input.Angles;
import dev.spca.formats.internal.sample.Parsed;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A table with the sine and the cosine of each of --angles in its place. */
record AngleTable(Table source, Angles angles) implements Table {

  @Override
  public List<String> features() {
    return angles.features(source.features());
  }

  @Override
  public boolean isNamed() {
    return true;
  }

  @Override
  public List<String> labelNames() {
    return source.labelNames();
  }

  @Override
  public @Nullable Parsed next() throws IOException {
    Parsed row = source.next();
    return row == null ? null : angles.expand(row);
  }

  @Override
  public List<String> labels() {
    return source.labels();
  }
}
