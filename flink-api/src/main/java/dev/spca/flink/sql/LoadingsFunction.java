package dev.spca.flink.sql;

import dev.spca.flink.internal.sql.EngineFunction;
import dev.spca.flink.internal.sql.LoadingsTable;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.functions.ProcessTableFunction;
import org.apache.flink.table.functions.SpecializedFunction;
import org.apache.flink.table.functions.UserDefinedFunction;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.types.Row;

/**
 * Learns a model for each partition of a table, and gives the non-zero loadings of each of its
 * estimates.
 *
 * <pre>{@code
 * CREATE FUNCTION spca_loadings AS 'dev.spca.flink.sql.LoadingsFunction';
 * SELECT * FROM spca_loadings(
 *     TABLE readings PARTITION BY pump, DESCRIPTOR(temp, flow, rpm), '--components 2');
 * }</pre>
 *
 * <p>The arguments are {@code input}, {@code features}, in which an empty descriptor stands for all
 * numeric columns, and {@code options}, which are the flags of {@code spca stream} that concern the
 * learner.
 */
public final class LoadingsFunction extends ProcessTableFunction<Row>
    implements SpecializedFunction {
  private static final long serialVersionUID = 1L;

  @Override
  public TypeInference getTypeInference(DataTypeFactory types) {
    return EngineFunction.signature(new LoadingsTable());
  }

  @Override
  public UserDefinedFunction specialize(SpecializedContext context) {
    return new EngineFunction(new LoadingsTable(), context.getCallContext());
  }
}
