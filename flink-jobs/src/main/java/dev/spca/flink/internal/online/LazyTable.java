package dev.spca.flink.internal.online;

import dev.spca.core.InvalidInputException;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.flink.internal.runtime.UserErrors;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.table.TableReader;
import java.io.IOException;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A table that is opened when its first row is asked for. A user's mistake in it ends the job for
 * good.
 */
final class LazyTable implements WaitingReader.Rows {
  private final SampleSource.Table input;
  private final EngineSettings settings;
  private final LongConsumer bytes;
  private @Nullable TableReader table;
  private long rows;

  LazyTable(SampleSource.Table input, EngineSettings settings, LongConsumer bytes) {
    this.input = input;
    this.settings = settings;
    this.bytes = bytes;
  }

  /** A row's position is its number. */
  @Override
  public WaitingReader.@Nullable Placed next() throws IOException {
    try {
      table = table == null ? input.open(settings, bytes) : table;
      Parsed row = table.next();
      return row == null ? null : new WaitingReader.Placed(row, ++rows);
    } catch (InvalidInputException e) {
      throw UserErrors.fatal(e);
    }
  }

  @Override
  public void close() throws IOException {
    if (table != null) {
      table.close();
    }
  }
}
