package dev.spca.cli.released;

import dev.spca.flink.sql.LoadingsFunction;
import dev.spca.flink.sql.ScoresFunction;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.table.functions.UserDefinedFunction;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.table.types.logical.RowType;

/** Each table function's arguments, state and columns. A query may take them by position. */
final class SqlFunctions {
  private SqlFunctions() {}

  static List<String> facts() {
    return Stream.of(new ScoresFunction(), new LoadingsFunction())
        .flatMap(function -> describe(function).map(fact -> function.getClass().getName() + fact))
        .toList();
  }

  private static Stream<String> describe(UserDefinedFunction function) {
    TypeInference types = function.getTypeInference(null);
    RowType result =
        (RowType) types.getOutputTypeStrategy().inferType(null).orElseThrow().getLogicalType();
    return Stream.of(
            numbered(" argument ", types.getStaticArguments().orElseThrow()),
            numbered(" state ", List.copyOf(types.getStateTypeStrategies().keySet())),
            numbered(
                " column ",
                result.getFields().stream().map(RowType.RowField::asSerializableString).toList()))
        .flatMap(facts -> facts);
  }

  private static Stream<String> numbered(String kind, List<?> items) {
    return IntStream.range(0, items.size()).mapToObj(i -> kind + (i + 1) + " " + items.get(i));
  }
}
