package dev.spca.flink.internal.sql;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.flink.internal.rows.RowSettings;
import java.io.Serializable;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.functions.TableSemantics;
import org.apache.flink.table.types.inference.CallContext;
import org.apache.flink.table.types.inference.StaticArgument;
import org.apache.flink.table.types.inference.StaticArgumentTrait;
import org.apache.flink.types.ColumnList;
import org.apache.flink.types.Row;

/**
 * What a call asks for. Flink 2.2 ignores an argument whose name it does not know, and shows a
 * function no MAP as the job is built. So the options are one text, and every argument must be
 * given: a misspelt one is then a missing one. They are optional to Flink only because its message
 * would not name them.
 */
record Arguments(FeatureColumns features, EngineSettings settings) implements Serializable {
  private static final int TABLE = 0;
  private static final int FEATURES = 1;
  private static final int OPTIONS = 2;

  static List<StaticArgument> signature(boolean passColumns) {
    EnumSet<StaticArgumentTrait> traits =
        EnumSet.of(
            StaticArgumentTrait.SET_SEMANTIC_TABLE, StaticArgumentTrait.OPTIONAL_PARTITION_BY);
    if (passColumns) {
      traits.add(StaticArgumentTrait.PASS_COLUMNS_THROUGH);
    }
    return List.of(
        StaticArgument.table("input", Row.class, false, traits),
        StaticArgument.scalar("features", DataTypes.DESCRIPTOR(), true),
        StaticArgument.scalar("options", DataTypes.STRING(), true));
  }

  /** Throws {@link ValidationException}, naming the column or the option, if one will not do. */
  static Arguments of(CallContext call, RowProcessor.Scores scores) {
    ColumnList named =
        literal(call, FEATURES, ColumnList.class)
            .orElseThrow(
                () ->
                    new ValidationException(
                        "give features => DESCRIPTOR(a, b, ...), or DESCRIPTOR() for all numeric columns"));
    String options =
        literal(call, OPTIONS, String.class)
            .orElseThrow(
                () ->
                    new ValidationException(
                        "give options => a literal such as '--components 3', or '' for the defaults"));
    TableSemantics table = call.getTableSemantics(TABLE).orElseThrow();
    if (table.timeColumn() >= 0) {
      throw new ValidationException(
          "leave out on_time: Flink would drop late rows before the function sees them");
    }
    FeatureColumns features = FeatureColumns.of(table, named.getNames());
    try {
      OptionValues values =
          OptionText.parse(options)
              .set(EngineSettings.SCORES, scores)
              .set(EngineSettings.EMIT_IDLE, Duration.ZERO);
      return new Arguments(features, RowSettings.of(values, features.names(), new double[0][]));
    } catch (InvalidInputException e) {
      throw new ValidationException(e.getMessage(), e);
    }
  }

  private static <T> Optional<T> literal(CallContext call, int position, Class<T> type) {
    return call.isArgumentLiteral(position)
        ? call.getArgumentValue(position, type)
        : Optional.empty();
  }
}
