package dev.spca.formats.internal.parquet;

/** A file is damaged, or uses a part of the format that is not read. The message says which. */
final class UnreadableParquetException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  UnreadableParquetException(String message) {
    super(message);
  }

  static UnreadableParquetException damaged() {
    return new UnreadableParquetException("the Parquet data is damaged or cut short");
  }
}
