package dev.spca.formats.internal.parquet;

import dev.spca.formats.internal.cells.TypedRows;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.io.api.PrimitiveConverter;

/** A Parquet file's rows. One row group is in memory at a time, still compressed. */
final class ParquetRows implements TypedRows {
  /** Values are taken from the readers, so none is ever handed to a converter. */
  private static final PrimitiveConverter NO_CONVERTER = new PrimitiveConverter() {};

  private final ParquetFile file;
  private final int groups;
  private final List<ParquetColumn> columns;
  private final List<Field> fields;
  private final ColumnReader[] readers;
  private int[] wanted;
  private int group = -1;
  private long leftInGroup;
  private long position;

  /** For the rows of the first so many row groups. */
  ParquetRows(ParquetFile file, int groups) {
    this.file = file;
    this.groups = groups;
    columns = file.columns();
    fields = columns.stream().map(ParquetColumn::field).toList();
    readers = new ColumnReader[columns.size()];
    wanted =
        IntStream.range(0, fields.size())
            .filter(j -> fields.get(j).kind() != Kind.UNREADABLE)
            .toArray();
  }

  @Override
  public List<Field> fields() {
    return fields;
  }

  @Override
  public void restrictTo(IntPredicate used) {
    wanted = Arrays.stream(wanted).filter(used).toArray();
  }

  @Override
  public boolean advance() throws IOException {
    try {
      if (leftInGroup > 0) {
        for (int j : wanted) {
          if (!columns.get(j).isNull(readers[j])) {
            readers[j].skip();
          }
          readers[j].consume();
        }
      } else if (group + 1 < groups) {
        leftInGroup = file.rowsIn(++group);
        Arrays.fill(readers, null);
        file.read(group, wanted).forEach(this::open);
      } else {
        return false;
      }
      leftInGroup--;
      position++;
      return true;
    } catch (RuntimeException | OutOfMemoryError e) {
      throw file.refuse(e);
    }
  }

  private void open(int column, Pages pages) {
    readers[column] =
        new ColumnReaderImpl(columns.get(column).descriptor(), pages, NO_CONVERTER, file.writer());
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public double number(int index) {
    try {
      ParquetColumn column = columns.get(index);
      return column.isNull(readers[index]) ? Double.NaN : column.number(readers[index]);
    } catch (RuntimeException | OutOfMemoryError e) {
      throw file.refuse(e);
    }
  }

  @Override
  public String text(int index) {
    return read(index, "", ParquetColumn::text);
  }

  @Override
  public OptionalLong time(int index) {
    return read(index, OptionalLong.empty(), ParquetColumn::time);
  }

  private <T> T read(int index, T ofNull, BiFunction<ParquetColumn, ColumnReader, T> value) {
    try {
      ParquetColumn column = columns.get(index);
      return column.isNull(readers[index]) ? ofNull : value.apply(column, readers[index]);
    } catch (RuntimeException | OutOfMemoryError e) {
      throw file.refuse(e);
    }
  }
}
