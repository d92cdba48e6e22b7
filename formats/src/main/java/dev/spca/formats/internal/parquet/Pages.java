package dev.spca.formats.internal.parquet;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** The pages of one column in one row group, decompressed one at a time. */
final class Pages implements PageReader {
  private static final int MAX_PAGE_BYTES = 256 << 20;

  private final ByteArrayInputStream in;
  private final ColumnMetaData column;

  Pages(byte[] chunk, ColumnMetaData column) {
    in = new ByteArrayInputStream(chunk);
    this.column = column;
  }

  @Override
  public long getTotalValueCount() {
    return column.getNum_values();
  }

  @Override
  public @Nullable DictionaryPage readDictionaryPage() {
    try {
      in.mark(0);
      PageHeader header = Util.readPageHeader(in);
      if (header.getType() != PageType.DICTIONARY_PAGE) {
        in.reset();
        return null;
      }
      byte[] bytes = decompress(body(header), header.getUncompressed_page_size());
      int values = header.getDictionary_page_header().getNum_values();
      if (values > bytes.length) {
        throw UnreadableParquetException.damaged();
      }
      return new DictionaryPage(BytesInput.from(bytes), values, Encoding.PLAIN);
    } catch (IOException e) {
      throw UnreadableParquetException.damaged();
    }
  }

  @Override
  public DataPage readPage() {
    try {
      while (true) {
        PageHeader header = Util.readPageHeader(in);
        byte[] body = body(header);
        if (header.getType() == PageType.DATA_PAGE) {
          return firstVersion(header, body);
        }
        if (header.getType() == PageType.DATA_PAGE_V2) {
          return secondVersion(header, body);
        }
      }
    } catch (IOException e) {
      throw UnreadableParquetException.damaged();
    }
  }

  private DataPage firstVersion(PageHeader header, byte[] body) throws IOException {
    DataPageHeader page = header.getData_page_header();
    return new DataPageV1(
        BytesInput.from(decompress(body, header.getUncompressed_page_size())),
        page.getNum_values(),
        header.getUncompressed_page_size(),
        null,
        Encoding.valueOf(page.getRepetition_level_encoding().name()),
        Encoding.valueOf(page.getDefinition_level_encoding().name()),
        Encoding.valueOf(page.getEncoding().name()));
  }

  /** Its levels stand before its values, and are never compressed. */
  private DataPage secondVersion(PageHeader header, byte[] body) throws IOException {
    DataPageHeaderV2 page = header.getData_page_header_v2();
    int repetition = page.getRepetition_levels_byte_length();
    int levels = repetition + page.getDefinition_levels_byte_length();
    byte[] values = Arrays.copyOfRange(body, levels, body.length);
    if (page.isIs_compressed()) {
      values = decompress(values, header.getUncompressed_page_size() - levels);
    }
    return DataPageV2.uncompressed(
        page.getNum_rows(),
        page.getNum_nulls(),
        page.getNum_values(),
        BytesInput.from(body, 0, repetition),
        BytesInput.from(body, repetition, levels - repetition),
        Encoding.valueOf(page.getEncoding().name()),
        BytesInput.from(values),
        null);
  }

  private byte[] body(PageHeader header) throws IOException {
    byte[] body = in.readNBytes(header.getCompressed_page_size());
    CRC32 sum = new CRC32();
    if (header.isSetCrc()) {
      sum.update(body);
    }
    if (body.length < header.getCompressed_page_size() || (int) sum.getValue() != header.getCrc()) {
      throw UnreadableParquetException.damaged();
    }
    return body;
  }

  private byte[] decompress(byte[] packed, int size) throws IOException {
    if (size > MAX_PAGE_BYTES) {
      throw new UnreadableParquetException("a page is larger than the limit of 256 MiB");
    }
    CompressionCodec codec = size == 0 ? CompressionCodec.UNCOMPRESSED : column.getCodec();
    return switch (codec) {
      case UNCOMPRESSED -> size == 0 ? new byte[0] : packed;
      case SNAPPY -> decompress(new SnappyDecompressor(), packed, size);
      case ZSTD -> decompress(new ZstdDecompressor(), packed, size);
      case LZ4_RAW -> decompress(new Lz4Decompressor(), packed, size);
      case GZIP -> gunzip(packed, size);
      default ->
          throw new UnreadableParquetException(
              "it is compressed with " + codec + "; write it with snappy, zstd, gzip or lz4_raw");
    };
  }

  private static byte[] decompress(Decompressor codec, byte[] packed, int size) {
    byte[] bytes = new byte[size];
    if (codec.decompress(packed, 0, packed.length, bytes, 0, size) != size) {
      throw UnreadableParquetException.damaged();
    }
    return bytes;
  }

  private static byte[] gunzip(byte[] packed, int size) throws IOException {
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed))) {
      byte[] bytes = in.readNBytes(size);
      if (bytes.length < size || in.read() >= 0) {
        throw UnreadableParquetException.damaged();
      }
      return bytes;
    }
  }
}
