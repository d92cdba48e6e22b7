package dev.spca.flink.internal.sql;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.functions.TableSemantics;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeFamily;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.apache.flink.types.Row;

/** The columns of a table that are features, and how each gives a number. */
record FeatureColumns(List<String> names, int[] positions) implements Serializable {

  /** The named columns; if none is named, all the numeric and boolean ones outside PARTITION BY. */
  static FeatureColumns of(TableSemantics table, List<String> named) {
    List<String> columns = DataType.getFieldNames(table.dataType());
    List<LogicalType> types = table.dataType().getLogicalType().getChildren();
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
            "the feature '%s' is of type %s; it must be a number or a boolean"
                .formatted(name, type.asSummaryString()));
      }
    }
    int[] positions = names.stream().mapToInt(columns::indexOf).toArray();
    return new FeatureColumns(List.copyOf(names), positions);
  }

  private static boolean isNumber(LogicalType type) {
    return type.is(LogicalTypeFamily.NUMERIC) || type.is(LogicalTypeRoot.BOOLEAN);
  }

  /** NULL is a missing value. */
  double[] read(Row row) {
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
