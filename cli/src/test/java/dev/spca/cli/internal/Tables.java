package dev.spca.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Whole tables for tests. */
public final class Tables {
  private Tables() {}

  public static List<Sample> samples(Path file, TableOptions options) throws IOException {
    List<Sample> samples = new ArrayList<>();
    try (TableReader reader = Locations.openTable(file.toString(), options, false)) {
      for (Parsed row = reader.next(); row != null; row = reader.next()) {
        samples.add((Sample) row);
      }
    }
    return samples;
  }

  public static Matrix matrix(Path file) throws IOException {
    return Matrix.ofRows(
        samples(file, TableOptions.defaults()).stream()
            .map(Sample::values)
            .toArray(double[][]::new));
  }

  /** Writes records as an output folder has them. */
  public static Path write(Path file, List<? extends OutputRecord> records) throws IOException {
    return Files.write(
        file, records.stream().map(record -> new String(Records.toJson(record), UTF_8)).toList());
  }
}
