package dev.spca.cli.internal.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One run's checkpoints and savepoint. It knows Flink's files by their names, and neither reads nor
 * deletes any other.
 */
record RunFolder(Path path) {
  static final String METADATA = "_metadata";

  private static final Pattern RUN = Pattern.compile("\\p{XDigit}{32}");
  private static final Pattern SAVEPOINT =
      Pattern.compile("savepoint-\\p{XDigit}{6}-\\p{XDigit}{12}");
  private static final Pattern STATE_FOLDER =
      Pattern.compile("chk-\\d+|shared|taskowned|" + SAVEPOINT);
  private static final Pattern STATE_FILE =
      Pattern.compile(
          METADATA
              + "|(\\._metadata\\.inprogress\\.)?\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

  static List<RunFolder> allIn(Path checkpoints) throws IOException {
    return entries(checkpoints, RUN).stream().map(RunFolder::new).toList();
  }

  static boolean isSavepoint(Path snapshot) {
    return SAVEPOINT.matcher(snapshot.getFileName().toString()).matches();
  }

  /** The checkpoints and savepoints that are complete. */
  List<Path> snapshots() throws IOException {
    return entries(path, STATE_FOLDER).stream().filter(RunFolder::isComplete).toList();
  }

  void deleteAllBut(Predicate<Path> kept) throws IOException {
    for (Path folder : entries(path, STATE_FOLDER)) {
      if (!kept.test(folder) && Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
        // First, so that what a kill leaves half deleted does not pass for complete.
        Files.deleteIfExists(folder.resolve(METADATA));
        for (Path file : entries(folder, STATE_FILE)) {
          Files.deleteIfExists(file);
        }
        deleteIfEmpty(folder);
      }
    }
    deleteIfEmpty(path);
  }

  private static boolean isComplete(Path snapshot) {
    return Files.exists(snapshot.resolve(METADATA));
  }

  private static void deleteIfEmpty(Path folder) throws IOException {
    if (Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS) && StateFolder.isEmpty(folder)) {
      Files.deleteIfExists(folder);
    }
  }

  private static List<Path> entries(Path folder, Pattern name) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> listed = Files.list(folder)) {
      return listed
          .filter(entry -> name.matcher(entry.getFileName().toString()).matches())
          .toList();
    }
  }
}
