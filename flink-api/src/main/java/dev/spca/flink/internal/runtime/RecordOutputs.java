package dev.spca.flink.internal.runtime;

import static java.util.Objects.requireNonNull;

import dev.spca.formats.OutputRecord;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.operators.Output;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;

/**
 * An operator's records: all of them in its main output, and each kind in a side output too. One
 * that nothing reads costs nothing.
 */
public final class RecordOutputs {
  public static final TypeInformation<OutputRecord> TYPE =
      RecordSerializer.typeOf(OutputRecord.class);

  private static final Map<Class<?>, OutputTag<?>> TAGS =
      Stream.of(OutputRecord.class.getPermittedSubclasses())
          .collect(
              Collectors.toMap(kind -> kind, kind -> newTag(kind.asSubclass(OutputRecord.class))));

  private RecordOutputs() {}

  public static void emit(
      StreamRecord<OutputRecord> record, Output<StreamRecord<OutputRecord>> to) {
    to.collect(tag(record.getValue().getClass()), record.copy(record.getValue()));
    to.collect(record);
  }

  public static <R extends OutputRecord> DataStream<R> ofKind(
      Class<R> kind, SingleOutputStreamOperator<OutputRecord> operator) {
    return operator.getSideOutput(tag(kind));
  }

  private static <R extends OutputRecord> OutputTag<R> newTag(Class<R> kind) {
    return new OutputTag<>(kind.getSimpleName(), RecordSerializer.typeOf(kind));
  }

  @SuppressWarnings("unchecked") // each tag was made for its class
  private static <R extends OutputRecord> OutputTag<R> tag(Class<? extends R> kind) {
    return (OutputTag<R>) requireNonNull(TAGS.get(kind));
  }
}
