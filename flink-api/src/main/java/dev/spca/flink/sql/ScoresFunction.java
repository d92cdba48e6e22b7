package dev.spca.flink.sql;

import dev.spca.flink.internal.sql.EngineFunction;
import dev.spca.flink.internal.sql.ScoresTable;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.functions.ProcessTableFunction;
import org.apache.flink.table.functions.SpecializedFunction;
import org.apache.flink.table.functions.UserDefinedFunction;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.types.Row;

/**
 * Extends each row of a table with its score, and with the incident that it opens or closes. Each
 * partition has a model of its own, which judges a row and then learns it.
 *
 * <pre>{@code
 * CREATE FUNCTION spca_scores AS 'dev.spca.flink.sql.ScoresFunction';
 * SELECT * FROM spca_scores(
 *     TABLE readings PARTITION BY pump, DESCRIPTOR(temp, flow, rpm), '--components 2');
 * }</pre>
 *
 * <p>The arguments are {@code input}, {@code features}, in which an empty descriptor stands for all
 * numeric columns, and {@code options}, which are the flags of {@code spca stream} that concern the
 * learner.
 */
public final class ScoresFunction extends ProcessTableFunction<Row> implements SpecializedFunction {
  private static final long serialVersionUID = 1L;

  @Override
  public TypeInference getTypeInference(DataTypeFactory types) {
    return EngineFunction.signature(new ScoresTable());
  }

  @Override
  public UserDefinedFunction specialize(SpecializedContext context) {
    return new EngineFunction(new ScoresTable(), context.getCallContext());
  }
}
