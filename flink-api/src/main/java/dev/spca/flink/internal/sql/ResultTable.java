package dev.spca.flink.internal.sql;

import dev.spca.core.internal.online.RowProcessor;
import dev.spca.formats.OutputRecord;
import java.io.Serializable;
import java.util.List;
import org.apache.flink.table.types.DataType;
import org.apache.flink.types.Row;

/** How one of the functions shows the engine's records as rows. */
public interface ResultTable extends Serializable {
  DataType type();

  /** Which rows the engine must score. */
  RowProcessor.Scores scores();

  /**
   * Whether its rows extend the input's. Flink then allows no timers, so it is not told of the end
   * of the input.
   */
  boolean passesColumns();

  /** The rows for all that one input row, or the end of the input, has caused. */
  List<Row> rows(List<OutputRecord> records);
}
