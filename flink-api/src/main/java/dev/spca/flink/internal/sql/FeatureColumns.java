package dev.spca.flink.internal.sql;

import dev.spca.flink.internal.rows.RowCheck;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.Parsed;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.functions.TableSemantics;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeFamily;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.apache.flink.types.Row;

/**
 * The columns of a table that are features, and how each gives a number.
 *
 * @param sparse whether there is one column, a map from names to numbers; there are then no names
 */
record FeatureColumns(List<String> names, int[] positions, boolean sparse) implements Serializable {

  /** The named columns; if none is named, all the numeric and boolean ones outside PARTITION BY. */
  static FeatureColumns of(TableSemantics table, List<String> named) {
    List<String> columns = DataType.getFieldNames(table.dataType());
    List<LogicalType> types = table.dataType().getLogicalType().getChildren();
    int map = named.size() == 1 ? columns.indexOf(named.get(0)) : -1;
    if (map >= 0 && isMapOfNumbers(types.get(map))) {
      return new FeatureColumns(List.of(), new int[] {map}, true);
    }
    List<String> names =
        !named.isEmpty()
            ? named
            : IntStream.range(0, columns.size())
                .filter(j -> isNumber(types.get(j)))
                .filter(j -> IntStream.of(table.partitionByColumns()).noneMatch(k -> k == j))
                .mapToObj(columns::get)
                .toList();
    if (names.isEmpty()) {
      throw new ValidationException(
          "there are no features: the table needs numeric columns, and has " + columns);
    }
    for (String name : names) {
      if (!columns.contains(name)) {
        throw new ValidationException(
            "features names '%s', but the table's columns are %s".formatted(name, columns));
      }
      if (names.indexOf(name) != names.lastIndexOf(name)) {
        throw new ValidationException("features names '%s' twice".formatted(name));
      }
      LogicalType type = types.get(columns.indexOf(name));
      if (!isNumber(type)) {
        throw new ValidationException(
            "the feature '%s' is of type %s; it must be a number or a boolean, or alone and a MAP from strings to numbers"
                .formatted(name, type.asSummaryString()));
      }
    }
    int[] positions = names.stream().mapToInt(columns::indexOf).toArray();
    return new FeatureColumns(List.copyOf(names), positions, false);
  }

  private static boolean isNumber(LogicalType type) {
    return type.is(LogicalTypeFamily.NUMERIC) || type.is(LogicalTypeRoot.BOOLEAN);
  }

  private static boolean isMapOfNumbers(LogicalType type) {
    return type.is(LogicalTypeRoot.MAP)
        && type.getChildren().get(0).is(LogicalTypeFamily.CHARACTER_STRING)
        && type.getChildren().get(1).is(LogicalTypeFamily.NUMERIC);
  }

  /** The row's sample, or its rejection. NULL is a missing value. */
  Parsed read(Envelope envelope, Row row) {
    if (!sparse) {
      return RowCheck.parse(envelope, values(row), names);
    }
    Map<String, Number> entries = row.getFieldAs(positions[0]);
    return entries == null
        ? envelope.reject(RejectionCause.MALFORMED, "the map is NULL")
        : RowCheck.parse(envelope, entries);
  }

  private double[] values(Row row) {
    double[] values = new double[positions.length];
    for (int j = 0; j < values.length; j++) {
      Object cell = row.getField(positions[j]);
      if (cell instanceof Boolean flag) {
        values[j] = flag ? 1 : 0;
      } else {
        values[j] = cell == null ? Double.NaN : ((Number) cell).doubleValue();
      }
    }
    return values;
  }
}
