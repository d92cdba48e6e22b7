package dev.spca.formats.internal.parquet;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.TypedRows;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.List;
import java.util.OptionalLong;
import java.util.UUID;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.Type;
import org.apache.parquet.schema.PrimitiveType;

/** A leaf of a file's schema, and what its stored values mean. */
final class ParquetColumn {
  private static final long JULIAN_DAY_OF_EPOCH = 2_440_588;
  private static final long MILLIS_PER_DAY = 86_400_000;
  private static final int MAX_SCALE = 100;

  private enum Meaning {
    REAL,
    HALF,
    INTEGER,
    UNSIGNED,
    DECIMAL,
    BOOLEAN,
    STRING,
    UUID,
    DATE,
    TIME_OF_DAY,
    TIMESTAMP,
    OTHER
  }

  private final List<String> path;
  private final SchemaElement element;
  private final int definitionLevel;
  private final LogicalType logical;
  private final Meaning meaning;

  /**
   * @param definitionLevel how many fields on its path are optional
   * @param repeated whether it lies within a list or a map
   */
  ParquetColumn(List<String> path, SchemaElement element, int definitionLevel, boolean repeated) {
    this.path = path;
    this.element = element;
    this.definitionLevel = definitionLevel;
    logical = element.isSetLogicalType() ? element.getLogicalType() : new LogicalType();
    meaning = repeated ? Meaning.OTHER : meaning();
  }

  /** Older writers give only a converted type, and the oldest store text as plain bytes. */
  private Meaning meaning() {
    String converted = element.isSetConverted_type() ? element.getConverted_type().name() : "";
    if (logical.isSetDECIMAL() || converted.equals("DECIMAL")) {
      return Math.abs(scale()) <= MAX_SCALE ? Meaning.DECIMAL : Meaning.OTHER;
    }
    return switch (element.getType()) {
      case BOOLEAN -> Meaning.BOOLEAN;
      case FLOAT, DOUBLE -> Meaning.REAL;
      case INT96 -> Meaning.TIMESTAMP;
      case INT32, INT64 -> meaningOfInteger(converted);
      case BYTE_ARRAY ->
          logical.isSetSTRING() || logical.isSetENUM() || logical.isSetJSON() || !logical.isSet()
              ? Meaning.STRING
              : Meaning.OTHER;
      case FIXED_LEN_BYTE_ARRAY ->
          logical.isSetFLOAT16()
              ? Meaning.HALF
              : logical.isSetUUID() ? Meaning.UUID : Meaning.OTHER;
    };
  }

  private Meaning meaningOfInteger(String converted) {
    if (logical.isSetTIMESTAMP() || converted.startsWith("TIMESTAMP_")) {
      return Meaning.TIMESTAMP;
    }
    if (logical.isSetTIME() || converted.startsWith("TIME_")) {
      return Meaning.TIME_OF_DAY;
    }
    if (logical.isSetDATE() || converted.equals("DATE")) {
      return Meaning.DATE;
    }
    if (logical.isSetUNKNOWN()) {
      return Meaning.OTHER;
    }
    boolean unsigned =
        logical.isSetINTEGER() ? !logical.getINTEGER().isIsSigned() : converted.startsWith("UINT");
    return unsigned ? Meaning.UNSIGNED : Meaning.INTEGER;
  }

  /** A struct's fields have dotted names. pandas stores an index without a name as a column. */
  TypedRows.Field field() {
    String name = Texts.trim(String.join(".", path));
    TypedRows.Kind kind =
        switch (meaning) {
          case REAL, HALF, INTEGER, UNSIGNED, DECIMAL -> TypedRows.Kind.NUMBER;
          case BOOLEAN -> TypedRows.Kind.BOOLEAN;
          case OTHER -> TypedRows.Kind.UNREADABLE;
          default -> TypedRows.Kind.TEXT;
        };
    return name.matches("__(index_level_\\d+|null_dask_index)__") && meaning != Meaning.OTHER
        ? new TypedRows.Field("index", TypedRows.Kind.ANNOTATION)
        : new TypedRows.Field(name, kind);
  }

  ColumnDescriptor descriptor() {
    PrimitiveType.PrimitiveTypeName stored =
        element.getType() == Type.BYTE_ARRAY
            ? PrimitiveType.PrimitiveTypeName.BINARY
            : PrimitiveType.PrimitiveTypeName.valueOf(element.getType().name());
    PrimitiveType type =
        new PrimitiveType(
            PrimitiveType.Repetition.OPTIONAL, stored, element.getType_length(), element.getName());
    return new ColumnDescriptor(path.toArray(String[]::new), type, 0, definitionLevel);
  }

  boolean isNull(ColumnReader reader) {
    return reader.getCurrentDefinitionLevel() < definitionLevel;
  }

  /** As {@link Cells#number}, of a value that is not null. */
  double number(ColumnReader reader) {
    return switch (meaning) {
      case REAL -> {
        double value = element.getType() == Type.FLOAT ? reader.getFloat() : reader.getDouble();
        yield Double.isInfinite(value) ? Cells.INFINITE : value;
      }
      case HALF -> half(littleEndian(reader).getShort());
      case INTEGER -> (double) integer(reader);
      case UNSIGNED, DECIMAL -> exact(reader).doubleValue();
      case BOOLEAN -> reader.getBoolean() ? 1 : 0;
      case STRING -> DecimalMark.POINT.read(text(reader));
      default -> Cells.TEXT;
    };
  }

  String text(ColumnReader reader) {
    return switch (meaning) {
      case REAL, HALF -> Texts.ofNumber(number(reader));
      case INTEGER, UNSIGNED, DECIMAL -> exact(reader).toPlainString();
      case BOOLEAN -> String.valueOf(reader.getBoolean());
      case STRING -> {
        byte[] bytes = reader.getBinary().getBytes();
        yield Texts.trim(Texts.decode(bytes, 0, bytes.length));
      }
      case UUID -> {
        ByteBuffer bytes = ByteBuffer.wrap(reader.getBinary().getBytes());
        yield new UUID(bytes.getLong(), bytes.getLong()).toString();
      }
      case DATE -> LocalDate.ofEpochDay(integer(reader)).toString();
      case TIME_OF_DAY ->
          LocalTime.MIDNIGHT.plusNanos(integer(reader) * (1_000_000 / perMilli())).toString();
      case TIMESTAMP -> Instant.ofEpochMilli(time(reader).orElseThrow()).toString();
      case OTHER -> "";
    };
  }

  /** Milliseconds since the epoch. A timestamp without a zone is taken to be in UTC. */
  OptionalLong time(ColumnReader reader) {
    if (meaning == Meaning.DATE) {
      return OptionalLong.of(integer(reader) * MILLIS_PER_DAY);
    }
    if (meaning != Meaning.TIMESTAMP) {
      return OptionalLong.empty();
    }
    if (element.getType() != Type.INT96) {
      return OptionalLong.of(Math.floorDiv(integer(reader), perMilli()));
    }
    ByteBuffer bytes = littleEndian(reader);
    long nanosOfDay = bytes.getLong();
    return OptionalLong.of(
        (bytes.getInt() - JULIAN_DAY_OF_EPOCH) * MILLIS_PER_DAY + nanosOfDay / 1_000_000);
  }

  private long perMilli() {
    if (!logical.isSetTIMESTAMP() && !logical.isSetTIME()) {
      return element.getConverted_type().name().endsWith("MILLIS") ? 1 : 1000;
    }
    TimeUnit unit =
        logical.isSetTIME() ? logical.getTIME().getUnit() : logical.getTIMESTAMP().getUnit();
    return unit.isSetMILLIS() ? 1 : unit.isSetMICROS() ? 1000 : 1_000_000;
  }

  private int scale() {
    return logical.isSetDECIMAL() ? logical.getDECIMAL().getScale() : element.getScale();
  }

  private long integer(ColumnReader reader) {
    return element.getType() == Type.INT32 ? reader.getInteger() : reader.getLong();
  }

  private BigDecimal exact(ColumnReader reader) {
    if (meaning == Meaning.UNSIGNED) {
      return element.getType() == Type.INT32
          ? BigDecimal.valueOf(Integer.toUnsignedLong(reader.getInteger()))
          : new BigDecimal(Long.toUnsignedString(reader.getLong()));
    }
    int scale = meaning == Meaning.DECIMAL ? scale() : 0;
    return element.getType() == Type.INT32 || element.getType() == Type.INT64
        ? BigDecimal.valueOf(integer(reader), scale)
        : new BigDecimal(new BigInteger(reader.getBinary().getBytes()), scale);
  }

  private static ByteBuffer littleEndian(ColumnReader reader) {
    return ByteBuffer.wrap(reader.getBinary().getBytes()).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** IEEE 754's binary16: a sign, five bits of exponent and ten of fraction. */
  private static double half(short bits) {
    int exponent = (bits >> 10) & 0x1f;
    int fraction = bits & 0x3ff;
    if (exponent == 0x1f) {
      return fraction == 0 ? Cells.INFINITE : Double.NaN;
    }
    double size =
        exponent == 0
            ? Math.scalb(1.0 * fraction, -24)
            : Math.scalb(1024.0 + fraction, exponent - 25);
    return bits < 0 ? -size : size;
  }
}
