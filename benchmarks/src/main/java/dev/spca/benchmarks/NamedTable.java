package dev.spca.benchmarks;

import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.sample.FeatureMatcher;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A table that is named on a benchmark's command line, and how to fit it. */
public record NamedTable(String name, Path file, int components, boolean standardize) {
  public static final String ARGUMENTS = "FOLDER TABLE:COMPONENTS[:std]...";

  private static final Pattern CHOICE = Pattern.compile("(.+):([1-9]\\d{0,3})(:std)?");

  public static List<NamedTable> all(List<String> arguments) {
    if (arguments.size() < 2) {
      throw new InvalidInputException("give " + ARGUMENTS + ", as in: data digits:5 stocks:8:std");
    }
    return arguments.stream().skip(1).map(text -> parse(Path.of(arguments.get(0)), text)).toList();
  }

  private static NamedTable parse(Path folder, String text) {
    Matcher parts = CHOICE.matcher(text);
    if (!parts.matches()) {
      throw new InvalidInputException(text + " is not TABLE:COMPONENTS or TABLE:COMPONENTS:std");
    }
    String name = parts.group(1);
    Path file =
        Stream.of("", ".csv", ".csv.gz")
            .map(ending -> folder.resolve(name + ending))
            .filter(Files::isRegularFile)
            .findFirst()
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        folder + " has no " + name + ", " + name + ".csv or " + name + ".csv.gz"));
    return new NamedTable(name, file, Integer.parseInt(parts.group(2)), parts.group(3) != null);
  }

  public double[][] rows() throws IOException {
    List<double[]> rows = new ArrayList<>();
    TableOptions options = TableOptions.defaults();
    options =
        options.withSamples(options.samples().withFeatureLimit(SampleOptions.BATCH_FEATURE_LIMIT));
    FeatureMatcher matcher = new FeatureMatcher();
    try (TableReader table = Locations.openTable(file.toString(), options, false)) {
      for (Parsed row = table.next(); row != null; row = table.next()) {
        Parsed matched =
            row instanceof Sample sample ? matcher.match(sample, table.features()) : row;
        if (matched instanceof Rejection bad) {
          throw new InvalidInputException(bad.origin() + ": " + bad.reason());
        }
        rows.add(((Sample) matched).values());
      }
    }
    return rows.toArray(double[][]::new);
  }
}
