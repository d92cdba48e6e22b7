package dev.spca.cli.internal.inspect;

import dev.spca.commandline.internal.files.Locations;
import dev.spca.formats.Origin;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.MessageLines;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The start of a file. That of a pipe is kept in memory, so that it can be read again. */
final class FileStart implements Source {
  /** Times, keys and readings' values are among a table's first columns. */
  private static final int SURVEYED_FEATURES = 64;

  private static final int MAX_VALUES = 5_000_000;

  private final String location;
  private final @Nullable InputStream pipe;
  private final @Nullable Messages messages;

  FileStart(String location, TableOptions options) throws IOException {
    this.location = location;
    pipe = Locations.isPipe(location) ? new BufferedInputStream(Locations.open(location)) : null;
    if (pipe != null) {
      pipe.mark(Integer.MAX_VALUE);
    }
    String name = Locations.name(location);
    List<Messages.Message> lines = new ArrayList<>();
    try (InputStream in = open()) {
      MessageLines.first(in, name, options, RECORDS)
          .forEach(
              (number, line) ->
                  lines.add(
                      parser ->
                          parser.parse(
                              null, line, false, Sample.NO_TIME, Origin.line(name, number))));
    }
    messages = lines.isEmpty() ? null : new Messages(lines, null);
  }

  private InputStream open() throws IOException {
    if (pipe == null) {
      return Locations.open(location);
    }
    pipe.reset();
    return new FilterInputStream(pipe) {
      @Override
      public void close() {}
    };
  }

  @Override
  public Survey survey(TableOptions options) throws IOException {
    if (messages != null) {
      return messages.survey(options);
    }
    // What --exclude names becomes a label, so the survey shows the columns that flags name.
    FieldOptions given = options.samples().fields();
    List<String> flagged =
        Stream.concat(
                Stream.of(options.key(), given.time())
                    .filter(Objects::nonNull)
                    .flatMap(flag -> Stream.of(flag.split(",", -1))),
                given.namesFrom().stream())
            .toList();
    SampleOptions plain =
        options
            .samples()
            .with(Intervals.NONE)
            .with(new FieldOptions(null, null, List.of(), null, given.missing()));
    plain =
        given.namesFrom().isEmpty()
            ? plain.withExclude(Stream.concat(flagged.stream(), plain.exclude().stream()).toList())
            : plain
                .withColumns(List.of())
                .withExclude(flagged)
                .withColumns(Stream.ofNullable(given.valuesFrom()).toList());
    Survey survey = new Survey(false);
    try (TableReader table =
        Locations.openTable(
            open(), location, options.withKey(null).withSamples(plain), notice -> {})) {
      if (table.hasFixedLayout()) {
        return survey;
      }
      List<String> features = table.features();
      forFirstRows(
          table,
          row -> {
            if (row instanceof Sample sample) {
              survey.addRecord(sample);
              List<String> labels = table.labels();
              for (int j = 0; j < labels.size(); j++) {
                survey.add(table.labelNames().get(j), Survey.Content.TEXT, labels.get(j));
              }
              for (int j = 0; j < Math.min(features.size(), SURVEYED_FEATURES); j++) {
                survey.add(
                    features.get(j), Survey.Content.NUMBER, Texts.ofNumber(sample.values()[j]));
              }
            }
          });
    }
    return survey;
  }

  @Override
  public Trial read(TableOptions options) throws IOException {
    List<Parsed> results = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    String prefix = Locations.name(Locations.tableFile(location)) + ": ";
    Consumer<String> notices =
        notice -> notes.add(notice.startsWith(prefix) ? notice.substring(prefix.length()) : notice);
    try (TableReader table = Locations.openTable(open(), location, options, notices)) {
      forFirstRows(table, results::add);
      String shape = messages == null ? table.format() : messages.read(options).shape();
      return new Trial(shape, results, notes);
    }
  }

  private static void forFirstRows(TableReader table, Consumer<Parsed> action) throws IOException {
    long values = 0;
    for (int i = 0; i < RECORDS && values < MAX_VALUES; i++) {
      Parsed row = table.nextUnassembled();
      if (row == null) {
        return;
      }
      values += row instanceof Sample sample ? sample.values().length : 0;
      action.accept(row);
    }
  }
}
