package dev.spca.cli.internal.inspect;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.wide.Sketch;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.TableOptions;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the first records showed.
 *
 * @param given the user's flags
 * @param options those, and the ones that were guessed
 * @param trial what {@code options} make of the records
 */
record Inspection(TableOptions given, TableOptions options, Source.Trial trial) {
  private static final int MAX_NOTES = 12;

  /** A guess stands unless the records are read much better without it. */
  static Inspection of(Source source, TableOptions given) throws IOException {
    Inspection guessed;
    try {
      TableOptions options = Guess.complete(source, given);
      guessed = new Inspection(given, options, source.read(options));
    } catch (DateOrders.Undecided e) {
      throw e;
    } catch (InvalidInputException e) {
      // If the fault is the input's and not the guess's, this reports it.
      return new Inspection(given, given, source.read(given));
    }
    if (guessed.trial.shareRead() > 0.5) {
      return guessed;
    }
    try {
      Source.Trial plain = source.read(given);
      return plain.shareRead() > 2 * guessed.trial.shareRead()
          ? new Inspection(given, given, plain)
          : guessed;
    } catch (InvalidInputException e) {
      return guessed;
    }
  }

  /** The flags that were guessed, as words of a command line. */
  List<String> addedFlags(List<Proposal> proposals) {
    FieldOptions before = given.samples().fields();
    FieldOptions after = options.samples().fields();
    List<String> words = new ArrayList<>();
    add(words, "--key", given.key(), options.key());
    add(words, "--time", before.time(), after.time());
    add(words, "--features-at", before.featuresAt(), after.featuresAt());
    add(words, "--names-from", Proposal.join(before.namesFrom()), Proposal.join(after.namesFrom()));
    add(words, "--values-from", before.valuesFrom(), after.valuesFrom());

    add(words, "--exclude", "", Proposal.join(addedExclusions()));
    proposals.forEach(proposal -> words.addAll(proposal.words()));
    return words;
  }

  /** The flags that need a reason. */
  List<Proposal> proposals() {
    FieldOptions before = given.samples().fields();
    FieldOptions after = options.samples().fields();
    List<Proposal> proposals = new ArrayList<>();
    if (!every(options).equals(every(given))) {
      proposals.add(Proposal.of("--every", every(options), "most readings come once in that time"));
    }
    if (after.format() != before.format()) {
      proposals.add(
          Proposal.of("--format", "otlp", "running totals are then learned as their increase"));
    }
    if (options.transpose() != given.transpose()) {
      proposals.add(new Proposal(List.of("--transpose"), "each line is named for a gene"));
    }
    if (after.dateOrder() != before.dateOrder()) {
      proposals.add(
          Proposal.of(
              "--date-order",
              after.dateOrder() == Times.DateOrder.DAY_FIRST ? "dmy" : "mdy",
              "the other order would put months between the rows"));
    }
    List<Sample> samples = trial.ofLargestKey();
    if (after.zone() == null && after.time() != null && options.prometheus() == null) {
      ZoneAdvice.of(samples).ifPresent(proposals::add);
    }
    CountAdvice counts = new CountAdvice(samples);
    proposals.addAll(
        !options.samples().assemblesRows() && counts.areCounts()
            ? counts.proposals()
            : new ValueAdvice(samples, after).proposals());
    return proposals;
  }

  private static void add(
      List<String> words, String flag, @Nullable String before, @Nullable String after) {
    if (after != null && !after.equals(before)) {
      words.addAll(after.startsWith("-") ? List.of(flag + "=" + after) : List.of(flag, after));
    }
  }

  private List<String> addedExclusions() {
    return options.samples().exclude().stream()
        .filter(name -> !given.samples().exclude().contains(name))
        .toList();
  }

  private static String every(TableOptions options) {
    long millis = options.samples().intervals().every().toMillis();
    return millis % 1000 == 0 ? millis / 1000 + "s" : millis + "ms";
  }

  /** The findings, a line for each. */
  String describe(List<Proposal> proposals) {
    List<String> lines = new ArrayList<>();
    lines.add(line("Shape", trial.shape()));
    if (!trial.samples().isEmpty()) {
      lines.add(line("Key", keys()));
      lines.add(line("Time", times()));
      lines.add(line("Features", features()));
    }
    lines.add(line("Read", count()));
    if (!trial.rejections().isEmpty()) {
      Rejection first = trial.rejections().get(0);
      lines.add(
          line(
              "Set aside",
              "%d; the first is %s: %s"
                  .formatted(trial.rejections().size(), first.origin(), first.reason())));
    }
    proposals.forEach(proposal -> lines.add(line("Advice", proposal.describe())));
    notes().limit(MAX_NOTES).forEach(note -> lines.add(line("Note", note)));
    return String.join("\n", lines);
  }

  private static String line(String title, String text) {
    return "%-10s %s".formatted(title, Texts.printable(text));
  }

  private String keys() {
    List<String> keys = trial.samples().stream().map(Sample::key).distinct().toList();
    if (options.key() == null && keys.equals(List.of(Parsed.DEFAULT_KEY))) {
      return "none, so all rows go to one model";
    }
    return "%s, with a model for each of %s"
        .formatted(
            options.key() == null ? "the Kafka key" : Texts.quote(options.key()), Texts.list(keys));
  }

  private String times() {
    LongSummaryStatistics times =
        trial.samples().stream()
            .mapToLong(Sample::time)
            .filter(time -> time != Sample.NO_TIME)
            .summaryStatistics();
    String field = options.samples().fields().time();
    return times.getCount() == 0
        ? "none"
        : "%s, from %s to %s"
            .formatted(
                field == null ? "each record's timestamp" : Texts.quote(field),
                Instant.ofEpochMilli(times.getMin()),
                Instant.ofEpochMilli(times.getMax()));
  }

  private List<String> featureNames() {
    return trial.samples().stream()
        .map(Sample::names)
        .distinct()
        .flatMap(List::stream)
        .distinct()
        .toList();
  }

  private String features() {
    List<String> names = featureNames();
    return names.isEmpty()
        ? trial.samples().get(0).values().length + ", by position; --columns names them"
        : names.size() + ": " + Texts.list(names);
  }

  private String count() {
    int count = trial.samples().size();
    if (!options.samples().assemblesRows()) {
      return count + (count == 1 ? " row" : " rows") + " from the start";
    }
    return "%d readings from the start; those of one key and %s make a row"
        .formatted(
            count,
            options.samples().intervals().every().isZero()
                ? "time"
                : "interval of " + every(options));
  }

  private Stream<String> notes() {
    List<String> notes = new ArrayList<>();
    String featuresAt = options.samples().fields().featuresAt();
    if (options.samples().fields().valuesFrom() != null) {
      notes.add(
          "only "
              + Texts.quote(options.samples().fields().valuesFrom())
              + " holds values; the fields that no flag names are left out");
    } else if (featuresAt != null) {
      notes.add("left out the fields outside " + Texts.quote(featuresAt));
    }
    if (!addedExclusions().isEmpty()) {
      notes.add(
          "left out "
              + Texts.list(addedExclusions())
              + ": numbers that look like IDs, times or quality codes");
    }
    if (featureNames().size()
        > (trial.samples().stream().anyMatch(Sample::sparse)
            ? Sketch.DEFAULT_TRACKED
            : SampleOptions.ONLINE_FEATURE_LIMIT)) {
      notes.add(
          "a key with so many names tracks the %d that matter most; --tracked-features sets that number"
              .formatted(Sketch.DEFAULT_TRACKED));
    }
    long keys = trial.samples().stream().map(Sample::key).distinct().count();
    if (keys > 10 && keys > 0.9 * trial.samples().size()) {
      notes.add(
          "nearly every record has a key of its own; --key should name what a model is kept for");
    }
    return Stream.concat(notes.stream(), trial.notes().stream());
  }
}
