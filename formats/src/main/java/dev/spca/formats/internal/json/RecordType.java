package dev.spca.formats.internal.json;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.CcaRecord;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.PathRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RoundRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.cells.Texts;
import java.util.List;

/** One kind of record: its schema's name, and how its own fields are written and read. */
public final class RecordType<R extends OutputRecord> {
  private static final int VERSION = 1;

  private static final List<RecordType<?>> ALL =
      List.of(
          new RecordType<>("score", ScoreRecord.class, ScoreJson::write, ScoreJson::read),
          new RecordType<>(
              "estimate", EstimateRecord.class, EstimateJson::write, EstimateJson::read),
          new RecordType<>("metrics", MetricsRecord.class, MetricsJson::write, MetricsJson::read),
          new RecordType<>(
              "rejected", RejectedRecord.class, RejectedJson::write, RejectedJson::read),
          new RecordType<>("round", RoundRecord.class, RoundJson::write, RoundJson::read),
          new RecordType<>("path", PathRecord.class, PathJson::write, PathJson::read),
          new RecordType<>("notice", NoticeRecord.class, NoticeJson::write, NoticeJson::read),
          new RecordType<>(
              "incident", IncidentRecord.class, IncidentJson::write, IncidentJson::read),
          new RecordType<>("cca", CcaRecord.class, CcaJson::write, CcaJson::read));

  private interface Reader<R> {
    R read(String key, long timestamp, JsonFields fields);
  }

  private final String name;
  private final String schema;
  private final Class<R> type;
  private final JsonWriter.Fields<R> writer;
  private final Reader<R> reader;

  private RecordType(String name, Class<R> type, JsonWriter.Fields<R> writer, Reader<R> reader) {
    this.name = name;
    this.schema = "spca." + name + "/" + VERSION;
    this.type = type;
    this.writer = writer;
    this.reader = reader;
  }

  public static RecordType<?> of(OutputRecord record) {
    for (RecordType<?> candidate : ALL) {
      if (candidate.type.isInstance(record)) {
        return candidate;
      }
    }
    throw new IllegalStateException("no JSON layout for " + record.getClass());
  }

  /** The kind that a {@code schema} field such as {@code spca.estimate/1} names. */
  public static RecordType<?> named(String schema) {
    for (RecordType<?> candidate : ALL) {
      if (candidate.schema.equals(schema)) {
        return candidate;
      }
      if (schema.startsWith("spca." + candidate.name + "/")) {
        throw new InvalidInputException(
            "expected schema %s, found %s; read it with the release of spca that wrote it"
                .formatted(candidate.schema, Texts.quote(schema)));
      }
    }
    throw new InvalidInputException(
        "the schema %s is not one that this release of spca knows".formatted(Texts.quote(schema)));
  }

  public byte[] write(OutputRecord record) {
    return JsonWriter.toBytes(
        type.cast(record),
        (out, typed) -> {
          out.text("schema", schema);
          out.text("key", typed.key());
          out.count("timestamp", typed.timestamp());
          writer.write(out, typed);
        });
  }

  public R read(JsonFields fields) {
    return reader.read(fields.text("key"), fields.integer("timestamp"), fields);
  }
}
