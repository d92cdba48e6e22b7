package dev.spca.flink.internal.sql;

import dev.spca.core.internal.online.Learner;
import dev.spca.engine.internal.Engine;
import dev.spca.engine.internal.KeyState;
import dev.spca.engine.internal.StateBudget;
import dev.spca.flink.internal.runtime.Metrics;
import dev.spca.flink.internal.stream.LearnStep;
import dev.spca.flink.internal.stream.MeteredSink;
import dev.spca.formats.Origin;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.Parsed;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.table.api.dataview.MapView;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.functions.FunctionContext;
import org.apache.flink.table.functions.ProcessTableFunction;
import org.apache.flink.table.types.inference.CallContext;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.table.types.inference.TypeStrategies;
import org.apache.flink.types.ColumnList;
import org.apache.flink.types.Row;

/** One call of a table function, which runs the {@link Engine} on each partition of its table. */
public final class EngineFunction extends ProcessTableFunction<Row> {
  private static final long serialVersionUID = 1L;

  /** Flink keeps the partitions apart, so the engine sees them all under one key. */
  private static final String KEY = Parsed.DEFAULT_KEY;

  /** Only the watermark that ends an input passes the last time that SQL can hold. */
  private static final long END_OF_INPUT = Instant.parse("9999-12-31T00:00:00Z").toEpochMilli();

  private static final byte[] NO_EXCERPT = {};

  private final ResultTable result;
  private final Arguments arguments;

  @SuppressWarnings("NullAway.Init")
  private transient ViewKeyStore store;

  @SuppressWarnings("NullAway.Init")
  private transient Engine engine;

  @SuppressWarnings("NullAway.Init")
  private transient List<OutputRecord> records;

  private transient int task;
  private transient long arrivals;

  /** Refuses a call whose columns or options will not do. */
  public EngineFunction(ResultTable result, CallContext call) {
    this.result = result;
    arguments = Arguments.of(call, result.scores());
  }

  public static TypeInference signature(ResultTable result) {
    return TypeInference.newBuilder()
        .staticArguments(Arguments.signature(result.passesColumns()))
        .stateTypeStrategies(ViewKeyStore.declaration())
        .outputTypeStrategy(TypeStrategies.explicit(result.type()))
        .build();
  }

  @Override
  public TypeInference getTypeInference(DataTypeFactory types) {
    return signature(result);
  }

  @Override
  public void open(FunctionContext context) {
    task = context.getTaskInfo().getIndexOfThisSubtask();
    records = new ArrayList<>();
    store = new ViewKeyStore(LearnStep.identityOf(arguments.settings()));
    // A function cannot list its restored partitions, so only the size of each is limited.
    StateBudget budget = StateBudget.inProcess(null, true, true);
    engine =
        new Engine(
            arguments.settings(),
            null,
            store,
            budget,
            System::currentTimeMillis,
            new MeteredSink(records::add, context.getMetricGroup().addGroup(Metrics.GROUP)));
  }

  /** Flink passes the other arguments with every row, but they were read as the job was built. */
  public void eval(
      Context context,
      MapView<String, KeyState> states,
      MapView<String, Learner> learners,
      Row row,
      ColumnList unusedFeatures,
      String unusedOptions)
      throws Exception {
    store.enter(states, learners);
    FeatureColumns features = arguments.features();
    Envelope envelope = new Envelope(KEY, new Origin("input", task, arrivals++), NO_EXCERPT);
    engine.accept(features.read(envelope, row));
    if (!result.passesColumns()) {
      context.timeContext(Long.class).registerOnTime(END_OF_INPUT);
    }
    emit();
  }

  public void onTimer(MapView<String, KeyState> states, MapView<String, Learner> learners)
      throws Exception {
    store.enter(states, learners);
    if (!states.isEmpty()) {
      engine.finish(KEY);
      emit();
    }
  }

  private void emit() {
    result.rows(records).forEach(this::collect);
    records.clear();
  }
}
