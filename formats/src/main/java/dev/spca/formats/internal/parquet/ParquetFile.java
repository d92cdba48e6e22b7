package dev.spca.formats.internal.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.TypedRows;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.parquet.VersionParser;
import org.apache.parquet.VersionParser.ParsedVersion;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/**
 * A Parquet file's footer, and its column chunks. Only the footer is read out of order, so that the
 * bytes taken from the stream show the progress.
 */
public final class ParquetFile {
  private static final int MAX_FOOTER_BYTES = 100 << 20;
  private static final int MAX_CHUNK_BYTES = 1 << 30;
  private static final int MAX_DEPTH = 32;
  private static final int TRAILER_BYTES = 8;

  /** Gives a file's last bytes, or all if it has fewer. */
  public interface Tail {
    byte[] read(int length) throws IOException;
  }

  private final InputStream in;
  private final Function<String, ? extends RuntimeException> refusal;
  private final List<ParquetColumn> columns = new ArrayList<>();
  private final List<RowGroup> groups;
  private final Map<Integer, byte[]> chunks = new HashMap<>();
  private final @Nullable ParsedVersion writer;
  private int loadedGroup = -1;
  private long position;

  /**
   * @param in the file from its first byte
   * @param refusal makes the exception for a reason why the file cannot be read
   */
  public ParquetFile(
      InputStream in, Tail tail, Function<String, ? extends RuntimeException> refusal)
      throws IOException {
    this.in = in;
    this.refusal = refusal;
    try {
      FileMetaData footer = footer(tail);
      writer = version(footer.getCreated_by());
      Iterator<SchemaElement> schema = footer.getSchema().iterator();
      addChildren(schema.next(), schema, List.of(), 0, false);
      groups = footer.getRow_groups().stream().filter(group -> group.getNum_rows() > 0).toList();
      if (groups.isEmpty()) {
        throw new UnreadableParquetException("the table has no rows");
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      throw refuse(e);
    }
  }

  /** The rows from the first. An earlier result must not have gone past its first row group. */
  public TypedRows rows() {
    return new ParquetRows(this, groups.size());
  }

  /** The rows of the first row group, for a look before {@link #rows} are read. */
  public TypedRows preview() {
    return new ParquetRows(this, 1);
  }

  private static FileMetaData footer(Tail tail) throws IOException {
    ByteBuffer trailer = ByteBuffer.wrap(tail.read(TRAILER_BYTES)).order(ByteOrder.LITTLE_ENDIAN);
    int length = trailer.getInt();
    String magic = UTF_8.decode(trailer).toString();
    if (magic.equals("PARE")) {
      throw encrypted();
    }
    if (!magic.equals("PAR1") || length <= 0) {
      throw UnreadableParquetException.damaged();
    }
    if (length > MAX_FOOTER_BYTES) {
      throw new UnreadableParquetException("its footer is larger than the limit of 100 MiB");
    }
    byte[] bytes = tail.read(length + TRAILER_BYTES);
    FileMetaData footer;
    try {
      footer = Util.readFileMetaData(new ByteArrayInputStream(bytes), bytes.length);
    } catch (IOException e) {
      throw UnreadableParquetException.damaged();
    }
    if (footer.isSetEncryption_algorithm()) {
      throw encrypted();
    }
    return footer;
  }

  private static UnreadableParquetException encrypted() {
    return new UnreadableParquetException("the Parquet file is encrypted; write it without that");
  }

  /** The schema lists its tree depth first. */
  private void addChildren(
      SchemaElement parent,
      Iterator<SchemaElement> rest,
      List<String> path,
      int optional,
      boolean repeated) {
    if (path.size() == MAX_DEPTH) {
      throw new UnreadableParquetException("its fields nest deeper than the limit of " + MAX_DEPTH);
    }
    for (int i = 0; i < parent.getNum_children(); i++) {
      SchemaElement child = rest.next();
      List<String> below = Stream.concat(path.stream(), Stream.of(child.getName())).toList();
      int level = optional + (child.getRepetition_type() == FieldRepetitionType.REQUIRED ? 0 : 1);
      boolean many = repeated || child.getRepetition_type() == FieldRepetitionType.REPEATED;
      if (child.getNum_children() > 0 || !child.isSetType()) {
        addChildren(child, rest, below, level, many);
      } else {
        columns.add(new ParquetColumn(below, child, level, many));
      }
    }
  }

  private static @Nullable ParsedVersion version(@Nullable String createdBy) {
    try {
      return createdBy == null || createdBy.length() > 200 ? null : VersionParser.parse(createdBy);
    } catch (VersionParser.VersionParseException e) {
      return null;
    }
  }

  /** The decoders work round the faults of old writers. */
  @Nullable ParsedVersion writer() {
    return writer;
  }

  List<ParquetColumn> columns() {
    return columns;
  }

  long rowsIn(int group) {
    return groups.get(group).getNum_rows();
  }

  /** The pages of some columns of a row group, by column. */
  Map<Integer, Pages> read(int group, int[] wanted) throws IOException {
    if (group != loadedGroup) {
      chunks.clear();
      loadedGroup = group;
    }
    List<ColumnMetaData> stored =
        groups.get(group).getColumns().stream().map(chunk -> chunk.getMeta_data()).toList();
    Map<Integer, Pages> pages = new HashMap<>();
    for (int j :
        Arrays.stream(wanted)
            .boxed()
            .sorted(Comparator.comparing(j -> start(stored.get(j))))
            .toList()) {
      if (stored.get(j).getNum_values() != rowsIn(group)) {
        throw UnreadableParquetException.damaged();
      }
      byte[] chunk = chunks.containsKey(j) ? chunks.get(j) : chunk(stored.get(j));
      chunks.put(j, chunk);
      pages.put(j, new Pages(chunk, stored.get(j)));
    }
    return pages;
  }

  private static long start(ColumnMetaData column) {
    long dictionary = column.getDictionary_page_offset();
    return dictionary > 0 && dictionary < column.getData_page_offset()
        ? dictionary
        : column.getData_page_offset();
  }

  private byte[] chunk(ColumnMetaData column) throws IOException {
    long size = column.getTotal_compressed_size();
    if (size > MAX_CHUNK_BYTES) {
      throw new UnreadableParquetException(
          "a column of one row group is larger than the limit of 1 GiB; write smaller row groups");
    }
    if (start(column) < position) {
      throw new UnreadableParquetException(
          "its row groups overlap or are out of order; write the file again");
    }
    try {
      in.skipNBytes(start(column) - position);
    } catch (EOFException e) {
      throw UnreadableParquetException.damaged();
    }
    byte[] chunk = in.readNBytes((int) size);
    position = start(column) + size;
    if (chunk.length < size) {
      throw UnreadableParquetException.damaged();
    }
    return chunk;
  }

  /**
   * The decoders report damage with whatever exception it happens to cause, and they allocate as
   * much as a damaged count asks for.
   */
  RuntimeException refuse(Throwable failure) {
    if (failure instanceof InvalidInputException invalid) {
      return invalid;
    }
    Throwable known =
        failure instanceof UnreadableParquetException
            ? failure
            : UnreadableParquetException.damaged();
    String memory =
        failure instanceof OutOfMemoryError
            ? ", or a row group needs more memory than Java has, which SPCA_JAVA_OPTS=-Xmx8g raises"
            : "";
    RuntimeException refused = refusal.apply(known.getMessage() + memory);
    refused.addSuppressed(failure);
    return refused;
  }
}
