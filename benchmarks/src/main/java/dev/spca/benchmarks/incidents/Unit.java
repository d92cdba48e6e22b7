package dev.spca.benchmarks.incidents;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.InvalidInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** One machine's labelled rows, in the order of time. */
record Unit(List<Row> rows) {
  /**
   * A row and its labels.
   *
   * @param culprits the places of the features that a fault is blamed on, given at its start
   */
  record Row(double[] values, boolean faulty, List<Integer> culprits) {}

  /** Reads a CSV file with the columns unit, the features, fault and culprits. */
  static List<Unit> read(Path file) throws IOException {
    List<String> lines;
    try (InputStream raw = Files.newInputStream(file);
        InputStream in = file.toString().endsWith(".gz") ? new GZIPInputStream(raw) : raw) {
      lines = new String(in.readAllBytes(), UTF_8).lines().toList();
    }
    if (lines.isEmpty() || !lines.get(0).matches("unit,.+,fault,culprits")) {
      throw new InvalidInputException(
          file + " must have the columns unit, the features, fault and culprits");
    }
    List<String> header = List.of(lines.get(0).split(",", -1));
    List<String> features = header.subList(1, header.size() - 2);
    Map<String, List<Row>> units = new LinkedHashMap<>();
    for (int i = 1; i < lines.size(); i++) {
      List<String> cells = List.of(lines.get(i).split(",", -1));
      try {
        units.computeIfAbsent(cells.get(0), unit -> new ArrayList<>()).add(row(cells, features));
      } catch (IllegalArgumentException e) {
        throw new InvalidInputException(
            "%s, line %d: %s".formatted(file, i + 1, e.getMessage()), e);
      }
    }
    return units.values().stream().map(Unit::new).toList();
  }

  private static Row row(List<String> cells, List<String> features) {
    int size = features.size();
    if (cells.size() != size + 3 || !cells.get(size + 1).matches("[01]")) {
      throw new IllegalArgumentException(
          "expected a unit, " + size + " numbers, 0 or 1, and the culprits");
    }
    List<Integer> culprits =
        Stream.of(cells.get(size + 2).split(" ", -1))
            .filter(name -> !name.isEmpty())
            .map(features::indexOf)
            .toList();
    if (culprits.contains(-1)) {
      throw new IllegalArgumentException("a culprit is not among the features");
    }
    return new Row(
        cells.subList(1, size + 1).stream().mapToDouble(Double::parseDouble).toArray(),
        cells.get(size + 1).equals("1"),
        culprits);
  }

  int features() {
    return rows.get(0).values().length;
  }
}
