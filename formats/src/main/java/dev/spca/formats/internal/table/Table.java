package dev.spca.formats.internal.table;

import dev.spca.formats.internal.sample.Parsed;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a file in one format. */
interface Table {
  List<String> features();

  boolean isNamed();

  @Nullable Parsed next() throws IOException;
}
