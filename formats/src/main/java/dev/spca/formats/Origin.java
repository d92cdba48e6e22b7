package dev.spca.formats;

/**
 * Where a sample came from.
 *
 * @param source a file's name or a topic
 * @param partition the topic's partition; −1 for a file
 * @param position the offset in the partition, or the line of the file, from 1
 */
public record Origin(String source, int partition, long position) {
  public static Origin line(String file, long line) {
    return new Origin(file, -1, line);
  }

  public boolean isFile() {
    return partition < 0;
  }

  @Override
  public String toString() {
    return isFile()
        ? source + " line " + position
        : source + " partition " + partition + " offset " + position;
  }
}
