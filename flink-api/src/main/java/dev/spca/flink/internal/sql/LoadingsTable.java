package dev.spca.flink.internal.sql;

import static org.apache.flink.table.api.DataTypes.BIGINT;
import static org.apache.flink.table.api.DataTypes.BOOLEAN;
import static org.apache.flink.table.api.DataTypes.DOUBLE;
import static org.apache.flink.table.api.DataTypes.FIELD;
import static org.apache.flink.table.api.DataTypes.INT;
import static org.apache.flink.table.api.DataTypes.STRING;

import dev.spca.core.Component;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.table.types.DataType;
import org.apache.flink.types.Row;

/** One row for each non-zero loading of each estimate, and one for a rejection or a notice. */
public record LoadingsTable() implements ResultTable {
  private static final DataType TYPE =
      Remarks.after(
          FIELD("estimate", BIGINT()),
          FIELD("rows_seen", BIGINT()),
          FIELD("component", INT()),
          FIELD("feature", STRING()),
          FIELD("loading", DOUBLE()),
          FIELD("explained_ratio", DOUBLE()),
          FIELD("noise", BOOLEAN()));

  private static final int WIDTH = TYPE.getChildren().size();

  @Override
  public DataType type() {
    return TYPE;
  }

  @Override
  public RowProcessor.Scores scores() {
    return RowProcessor.Scores.NONE;
  }

  @Override
  public boolean passesColumns() {
    return false;
  }

  @Override
  public List<Row> rows(List<OutputRecord> records) {
    List<Row> rows = new ArrayList<>();
    Row remarks = new Row(WIDTH);
    if (Remarks.fill(remarks, records)) {
      rows.add(remarks);
    }
    for (OutputRecord record : records) {
      if (record instanceof EstimateRecord estimate) {
        addLoadings(estimate, rows);
      }
    }
    return rows;
  }

  private static void addLoadings(EstimateRecord estimate, List<Row> rows) {
    int number = 0;
    for (Component component : estimate.model().components()) {
      number++;
      for (Map.Entry<String, Double> loading : component.loadings().entrySet()) {
        rows.add(
            Row.of(
                estimate.sequence(),
                estimate.model().rows(),
                number,
                loading.getKey(),
                loading.getValue(),
                component.explainedRatio(),
                component.noise(),
                null,
                null));
      }
    }
  }
}
