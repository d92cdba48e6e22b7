package dev.spca.commandline.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.prometheus.PrometheusQuery;
import dev.spca.formats.internal.table.Storage;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URL;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.flink.core.fs.UnsupportedFileSystemSchemeException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Files that flags name: a local path, or a URL of any file system that Flink has, such as s3://.
 */
public final class Locations {
  public static final String STANDARD_INPUT = "-";

  private static final Logger LOG = LoggerFactory.getLogger(TableReader.class);
  private static final Pattern URL = Pattern.compile("[a-zA-Z][a-zA-Z0-9+.-]*://.*");

  private Locations() {}

  public static boolean isUrl(String location) {
    return URL.matcher(location).matches();
  }

  /** Whether it can be read only once, and may keep its reader waiting. */
  public static boolean isPipe(String location) {
    if (location.equals(STANDARD_INPUT)) {
      return true;
    }
    if (isUrl(location)) {
      return false;
    }
    Path path = Path.of(location);
    return Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path);
  }

  /** A local folder as Flink's settings take it: a URL, but with nothing escaped. */
  public static String url(Path local) {
    return "file://" + local.toAbsolutePath().normalize();
  }

  /** How messages call it. */
  public static String name(String location) {
    return location.equals(STANDARD_INPUT) ? "standard input" : location;
  }

  /** The bytes of a local file; 0 for anything else, such as a pipe or a file that is not there. */
  public static long size(String location) throws IOException {
    return isUrl(location) || isPipe(location) || !Files.exists(Path.of(location))
        ? 0
        : Files.size(Path.of(tableFile(location)));
  }

  /** Throws {@link InvalidInputException} if it is not there or may not be read. */
  public static InputStream open(String location) throws IOException {
    try {
      if (location.equals(STANDARD_INPUT)) {
        return System.in;
      }
      if (location.startsWith(PrometheusQuery.SCHEME)) {
        return InputStream.nullInputStream(); // its table asks the server itself
      }
      if (isUrl(location)) {
        var url = new org.apache.flink.core.fs.Path(location);
        return url.getFileSystem().open(url);
      }
      Path file = Path.of(tableFile(location));
      if (Files.isDirectory(file)) {
        throw new InvalidInputException("cannot read " + location + ": it is a folder, not a file");
      }
      return isPipe(location) ? new FileInputStream(location) : Files.newInputStream(file);
    } catch (FileNotFoundException | FileSystemException | UnsupportedFileSystemSchemeException e) {
      throw new InvalidInputException("cannot read " + location + ": " + why(e), e);
    }
  }

  /** The same, and tells {@code progress} of the bytes of each read. */
  public static InputStream open(String location, LongConsumer progress) throws IOException {
    return new FilterInputStream(open(location)) {
      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int count = super.read(into, offset, length);
        progress.accept(Math.max(0, count));
        return count;
      }
    };
  }

  /** A small text file: UTF-8, or UTF-16 with a byte-order mark. */
  public static String readText(String location) throws IOException {
    try (InputStream in = open(location)) {
      byte[] bytes = in.readAllBytes();
      boolean wide = bytes.length >= 2 && (bytes[0] & 0xfe) == 0xfe && (bytes[1] & 0xfe) == 0xfe;
      return (wide ? StandardCharsets.UTF_16 : UTF_8)
          .newDecoder()
          .decode(ByteBuffer.wrap(bytes))
          .toString();
    } catch (CharacterCodingException e) {
      throw new InvalidInputException(location + " is not UTF-8 text; save it as that", e);
    }
  }

  /** Creates or replaces a file, and the folders above it. */
  public static OutputStream create(String location) throws IOException {
    try {
      if (isUrl(location)) {
        var url = new org.apache.flink.core.fs.Path(location);
        return url.getFileSystem()
            .create(url, org.apache.flink.core.fs.FileSystem.WriteMode.OVERWRITE);
      }
      Path file = Path.of(location).toAbsolutePath();
      if (Files.notExists(file.getParent())) {
        Files.createDirectories(file.getParent());
      }
      return Files.newOutputStream(file);
    } catch (FileSystemException e) {
      throw new InvalidInputException("cannot write " + location + ": " + why(e), e);
    }
  }

  /**
   * Throws {@link InvalidInputException} if a file that a flag would write is one of the inputs.
   */
  public static void requireApart(String flag, String output, List<String> inputs)
      throws IOException {
    for (String input : inputs) {
      if (isSameFile(output, input)) {
        throw new InvalidInputException(
            "%s would replace the input %s; give another place".formatted(flag, input));
      }
    }
  }

  private static boolean isSameFile(String output, String input) throws IOException {
    if (isUrl(output) || isUrl(input)) {
      return output.equals(input);
    }
    Path file = Path.of(tableFile(input));
    return !isPipe(input)
        && Files.exists(Path.of(output))
        && Files.exists(file)
        && Files.isSameFile(Path.of(output), file);
  }

  /** Opens a table. Its notices are logged only if {@code aloud}, since it may be opened twice. */
  public static TableReader openTable(String location, TableOptions options, boolean aloud)
      throws IOException {
    return openTable(open(location), location, options, aloud);
  }

  public static TableReader openTable(
      InputStream in, String location, TableOptions options, boolean aloud) throws IOException {
    return openTable(in, location, options, aloud ? LOG::warn : notice -> {});
  }

  /** Opens a table whose bytes {@code in} gives, and takes over that stream. */
  public static TableReader openTable(
      InputStream in, String location, TableOptions options, Consumer<String> notices)
      throws IOException {
    try {
      if (options.prometheus() != null && !location.equals(options.prometheus().location())) {
        throw new InvalidInputException(
            "--prometheus takes the place of " + name(location) + "; give one of them");
      }
      String file = tableFile(location);
      Storage storage = isPipe(file) ? Storage.NONE : new FileStorage(file);
      TableReader table = TableReader.open(in, name(file), storage, options, notices);
      if (isPipe(file)) {
        table.keepArrivalOrder();
      }
      return table;
    } catch (IOException | RuntimeException e) {
      in.close();
      throw e;
    }
  }

  /** The location itself, or the matrix in it if it is a local 10x Genomics folder. */
  public static String tableFile(String location) {
    if (isUrl(location) || isPipe(location) || !Files.isDirectory(Path.of(location))) {
      return location;
    }
    return Stream.of("matrix.mtx.gz", "matrix.mtx")
        .map(Path.of(location)::resolve)
        .filter(Files::isRegularFile)
        .map(Path::toString)
        .findFirst()
        .orElse(location);
  }

  /** The cause in words; Java's own message is often just the path. */
  public static String why(IOException failure) {
    if (failure instanceof NoSuchFileException || failure instanceof FileNotFoundException) {
      return "there is no such file";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (failure instanceof FileAlreadyExistsException) {
      return "a file is in the way of the folder";
    }
    return String.valueOf(failure.getMessage());
  }
}
