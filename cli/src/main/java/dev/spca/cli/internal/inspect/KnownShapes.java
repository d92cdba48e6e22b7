package dev.spca.cli.internal.inspect;

import dev.spca.formats.internal.message.DecodingReport;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.table.TableOptions;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The flags for the exports of a few well-known tools, whose fields would mislead a guess. */
final class KnownShapes {
  private static final List<String> OTLP_KEYS =
      List.of("host.name", "k8s.pod.name", "service.instance.id", "service.name");
  private static final Pattern GENE_COLUMN =
      Pattern.compile(
          "(?i)(gene|ensembl|probe|transcript|hugo|protein)([ _.-]?(id|name|symbol|gene.id))?|symbol|id_ref");
  private static final Pattern GENE_ID =
      Pattern.compile("ENS[A-Z]*\\d{6,}.*|\\d+(_[a-z])?_at|ILMN_\\d+|[NX][MR]_\\d+.*");

  private KnownShapes() {}

  /** The user's flags with those of the shape that a survey shows, if it shows one. */
  static Optional<TableOptions> of(Survey survey, TableOptions given) {
    FieldOptions fields = given.samples().fields();
    if (survey.has(DecodingReport.Shape.OTLP)) {
      return Optional.of(otlp(survey, given));
    }
    if (fields.featuresAt() != null
        || !fields.namesFrom().isEmpty()
        || !given.samples().columns().isEmpty()) {
      return Optional.empty();
    }
    if (has(survey, "metricset.name") && has(survey, "event.module")) {
      return Optional.of(metricbeat(survey, given));
    }
    if (has(survey, "metric_stream_name") && has(survey, "value.sum")) {
      return Optional.of(metricStream(survey, given));
    }
    return survey.isOfMessages() || !listsGenes(survey)
        ? Optional.empty()
        : Optional.of(given.withTranspose(true));
  }

  private static boolean has(Survey survey, String path) {
    return survey.find(path, null).isPresent();
  }

  private static TableOptions otlp(Survey survey, TableOptions given) {
    String key =
        given.key() != null
            ? given.key()
            : OTLP_KEYS.stream().filter(name -> has(survey, name)).findFirst().orElse(null);
    Optional<Survey.SurveyedField> keys = survey.find(key, null);
    ReadingTimes times = new ReadingTimes();
    for (Survey.SurveyedField field :
        survey.fields().filter(each -> each.holds(Survey.Content.NUMBER)).toList()) {
      IntStream.range(0, survey.size())
          .filter(i -> !field.text(i).isEmpty())
          .forEach(
              i ->
                  times.add(
                      keys.map(its -> its.text(i)).orElse(""),
                      List.of(field.path()),
                      survey.timeOf(i)));
    }
    return readings(
        given, key, given.samples().fields().with(FieldOptions.Format.OTLP), times.interval(false));
  }

  /**
   * Each set of metrics lies below its module, and has a text that says which disk or the like it
   * is of.
   */
  private static TableOptions metricbeat(Survey survey, TableOptions given) {
    String module = survey.find("event.module", null).orElseThrow().texts().iterator().next();
    List<String> names =
        survey.find("metricset.name", null).orElseThrow().texts().stream()
            .distinct()
            .flatMap(
                set ->
                    survey
                        .fields()
                        .filter(
                            field ->
                                field.isWithin(module + "." + set)
                                    && field.holds(Survey.Content.TEXT)
                                    && field.repeats())
                        .max(Comparator.comparingInt(Survey.SurveyedField::distinct))
                        .stream())
            .map(Survey.SurveyedField::path)
            .toList();
    long period =
        survey.find("metricset.period", null).stream()
            .flatMap(field -> field.texts().stream())
            .filter(text -> text.matches("\\d{1,9}"))
            .mapToLong(Long::parseLong)
            .min()
            .orElse(10_000);
    return readings(
        given,
        "host.name",
        given.samples().fields().withRoles("@timestamp", module, names, null),
        Duration.ofMillis(period));
  }

  /** CloudWatch's metric streams, which give each metric's statistics of a minute. */
  private static TableOptions metricStream(Survey survey, TableOptions given) {
    List<String> dimensions =
        survey
            .fields()
            .filter(field -> field.isWithin("dimensions"))
            .sorted(Comparator.comparingInt(field -> -field.texts().size()))
            .map(Survey.SurveyedField::path)
            .toList();
    List<String> names =
        Stream.concat(Stream.of("metric_name"), dimensions.stream().skip(1)).toList();
    FieldOptions fields = given.samples().fields().withRoles("timestamp", null, names, "value.sum");
    return readings(
        given,
        dimensions.isEmpty() ? "namespace" : dimensions.get(0),
        fields,
        Duration.ofMinutes(1));
  }

  private static TableOptions readings(
      TableOptions given, @Nullable String key, FieldOptions fields, Duration every) {
    Intervals intervals = given.samples().intervals();
    return given
        .withKey(given.key() != null ? given.key() : key)
        .withSamples(
            given
                .samples()
                .with(fields)
                .with(intervals.every().isZero() ? intervals.withEvery(every) : intervals));
  }

  /** Whether each line is named for a gene. */
  private static boolean listsGenes(Survey survey) {
    return survey
        .fields()
        .findFirst()
        .filter(first -> first.holds(Survey.Content.TEXT) && first.distinct() > 0.9 * survey.size())
        .filter(
            first ->
                GENE_COLUMN.matcher(first.path()).matches()
                    || first.texts().stream().limit(20).allMatch(GENE_ID.asMatchPredicate()))
        .isPresent();
  }
}
