package dev.spca.cli.internal.inspect;

import dev.spca.cli.internal.inspect.Survey.SurveyedField;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.message.DecodingReport;
import dev.spca.formats.internal.sample.FieldMapping;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.survey.ColumnNames;
import dev.spca.formats.internal.table.LongTableException;
import dev.spca.formats.internal.table.TableOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds to the user's flags those that the first records call for. It changes none that is given.
 */
final class Guess {
  private static final int MAX_ARRAY_DEPTH = 3;
  private static final int MAX_NAME_PARTS = 8;

  private final TableOptions given;
  private final Survey survey;
  private final @Nullable String array;
  private final List<SurveyedField> names = new ArrayList<>();
  private @Nullable String featuresAt;
  private @Nullable SurveyedField key;
  private final @Nullable SurveyedField time;
  private @Nullable SurveyedField value;
  private final long[] times;

  private Guess(TableOptions given, Survey survey, @Nullable String place) {
    this.given = given;
    this.survey = survey;
    featuresAt = place;
    array = survey.has(DecodingReport.Shape.CHANGE_EVENT) ? null : place;
    FieldOptions fields = given.samples().fields();
    key = survey.find(given.key(), null).or(() -> survey.find(given.key(), place)).orElse(null);
    time =
        (fields.time() != null ? survey.find(fields.time(), place) : FieldUses.time(survey, place))
            .orElse(null);
    value = survey.find(fields.valuesFrom(), place).orElse(null);
    fields.namesFrom().forEach(name -> survey.find(name, place).ifPresent(names::add));
    times = timesOf(survey, time, fields.dateOrder());
  }

  private static long[] timesOf(
      Survey survey, @Nullable SurveyedField field, Times.DateOrder given) {
    IntStream records = IntStream.range(0, survey.size());
    if (field == null) {
      return records.mapToLong(survey::timeOf).toArray();
    }
    Times.DateOrder order = given == Times.DateOrder.UNKNOWN ? Times.orderOf(field.texts()) : given;
    return records
        .mapToLong(i -> Times.parse(field.text(i), order).orElse(Sample.NO_TIME))
        .toArray();
  }

  static TableOptions complete(Source source, TableOptions given) throws IOException {
    if (given.prometheus() != null) {
      return given.key() == null ? given.withKey("instance") : given;
    }
    TableOptions options = given;
    Survey survey;
    try {
      survey = source.survey(options);
    } catch (LongTableException e) {
      options = given.withSamples(given.samples().with(e.fields()));
      survey = source.survey(options);
    }
    Optional<TableOptions> known = KnownShapes.of(survey, options);
    if (known.isPresent()) {
      return known.get();
    }
    boolean placeable =
        survey.isOfMessages()
            && given.samples().fields().featuresAt() == null
            && given.samples().columns().isEmpty();
    String place = given.samples().fields().featuresAt();
    for (int depth = 0; placeable && depth < MAX_ARRAY_DEPTH; depth++) {
      Optional<String> deeper = FeaturePlace.next(survey, place);
      if (deeper.isEmpty()) {
        break;
      }
      place = deeper.get();
      FieldOptions at =
          new FieldOptions(null, place, List.of(), null, given.samples().fields().missing());
      survey = source.survey(given.withSamples(given.samples().with(at)));
    }
    FieldOptions fields = options.samples().fields();
    if (fields.dateOrder() == Times.DateOrder.UNKNOWN) {
      options =
          options.withSamples(
              options
                  .samples()
                  .with(fields.with(DateOrders.likelier(survey).orElse(Times.DateOrder.UNKNOWN))));
    }
    List<SurveyedField> timeParts = FieldUses.timeParts(survey);
    if (!timeParts.isEmpty()) {
      survey.join(timeParts, Times::join);
    }
    Guess guess = new Guess(options, survey, place);
    if (placeable) {
      guess.placeFeatures();
    }
    guess.assignFields(given.samples().fields().namesFrom().isEmpty());
    return guess.options();
  }

  private void placeFeatures() {
    if (!survey.has(DecodingReport.Shape.LINE_PROTOCOL)) {
      FeaturePlace.object(survey, featuresAt).ifPresent(object -> featuresAt = object);
    }
  }

  private void assignFields(boolean mayName) {
    if (given.key() == null) {
      key = FieldUses.key(survey, this::isFree).orElse(null);
    }
    if (!mayName || !given.samples().columns().isEmpty()) {
      return;
    }
    if (names.isEmpty() && survey.isOfMessages()) {
      findNames();
    }
    // Records that share a key, a name and a time are of different things.
    while (names.size() < MAX_NAME_PARTS && hasOwnTimes()) {
      int before = series(null).moments();
      Optional<SurveyedField> best =
          survey
              .fields()
              .filter(field -> isFree(field) && FieldUses.tellsApart(field) && field.repeats())
              .max(Comparator.comparingInt(field -> series(field).moments()))
              .filter(field -> 50 * (series(field).moments() - before) > survey.size());
      if (best.isEmpty()) {
        return;
      }
      if (isKeyless() && best.get().isInMostRecords() && !isOfElement(best.get())) {
        key = best.get();
      } else if (key != null && given.key() == null && namesAThing(best.get())) {
        key =
            survey.join(
                List.of(key, best.get()),
                parts -> String.join(FieldMapping.BETWEEN_KEY_PARTS, parts));
      } else {
        names.add(best.get());
      }
    }
  }

  /** In a table of whole rows, what tells apart those of one time is part of the key. */
  private boolean namesAThing(SurveyedField field) {
    return !survey.isOfMessages()
        && names.isEmpty()
        && field.isInMostRecords()
        && !field.isNamed(ColumnNames.READING);
  }

  /** One number with a name beside it is a reading; several are named for their measurement. */
  private void findNames() {
    List<SurveyedField> measured = FieldUses.measurements(survey, featuresAt);
    boolean single = measured.size() == 1;
    Optional<SurveyedField> name =
        survey
            .fields()
            .filter(field -> isFree(field) && FieldUses.tellsApart(field))
            .filter(field -> field.isInMostRecords() && field.distinct() > 1)
            .filter(
                field ->
                    field.isNamed(ColumnNames.READING)
                        ? single || isOfElement(field) || fieldsDifferBy(field, measured)
                        : single
                            && field.repeats()
                            && (isOfElement(field) || measured.get(0).isNamed(ColumnNames.VALUE)))
            .max(
                Comparator.comparing((SurveyedField field) -> field.isNamed(ColumnNames.READING))
                    .thenComparing(this::isOfElement)
                    .thenComparing(field -> field.holds(Survey.Content.TEXT)));
    name.ifPresent(names::add);
    if (name.isPresent() && single) {
      value = measured.get(0);
    }
  }

  private boolean fieldsDifferBy(SurveyedField name, List<SurveyedField> measured) {
    return name.repeats() && !measured.stream().allMatch(SurveyedField::isInMostRecords);
  }

  private boolean isOfElement(SurveyedField field) {
    return array != null && field.isWithin(array);
  }

  private boolean isFree(SurveyedField field) {
    return !field.equals(key)
        && !field.equals(time)
        && !field.equals(value)
        && !names.contains(field);
  }

  private boolean isKeyless() {
    return key == null
        && given.key() == null
        && IntStream.range(0, survey.size())
            .mapToObj(survey::keyOf)
            .allMatch(Parsed.DEFAULT_KEY::equals);
  }

  /** Kafka's timestamps are shared by whatever was sent together, so they tell nothing apart. */
  private boolean hasOwnTimes() {
    return time != null
        || (survey.has(DecodingReport.Shape.LINE_PROTOCOL) && survey.timeOf(0) != Sample.NO_TIME);
  }

  private ReadingTimes series(@Nullable SurveyedField further) {
    ReadingTimes series = new ReadingTimes();
    for (int i = 0; i < survey.size(); i++) {
      int record = i;
      series.add(
          key == null ? survey.keyOf(i) : key.text(i),
          Stream.concat(names.stream(), Stream.ofNullable(further))
              .map(field -> field.text(record))
              .toList(),
          times[i]);
    }
    return series;
  }

  private TableOptions options() {
    SampleOptions samples = given.samples();
    FieldOptions fields = samples.fields();
    boolean namesAdded = names.size() > fields.namesFrom().size();
    FieldOptions completed =
        fields.withRoles(
            fields.time() != null ? fields.time() : flagOf(time),
            featuresAt,
            namesAdded ? names.stream().map(this::nameOf).toList() : fields.namesFrom(),
            fields.valuesFrom() != null ? fields.valuesFrom() : flagOf(value));
    samples = samples.with(completed);
    if (!names.isEmpty() && samples.intervals().every().isZero()) {
      boolean ofOneArray =
          Objects.equals(array, featuresAt) && names.stream().allMatch(this::isOfElement);
      boolean joinsByTime = completed.valuesFrom() != null || ofOneArray;
      Duration every = series(null).interval(joinsByTime);
      samples = samples.with(samples.intervals().withEvery(every));
    }
    if (names.isEmpty() && samples.columns().isEmpty()) {
      samples =
          samples.withExclude(
              Stream.concat(samples.exclude().stream(), bookkeeping()).distinct().toList());
    }
    return given
        .withSamples(samples)
        .withKey(given.key() != null ? given.key() : key == null ? null : key.path());
  }

  /** The numbers among the features that measure nothing, by their names as features. */
  private Stream<String> bookkeeping() {
    return survey
        .fields()
        .filter(field -> isFree(field) && field.isWithin(featuresAt))
        .filter(field -> field.holds(Survey.Content.NUMBER) && FieldUses.isBookkeeping(field))
        .filter(field -> field.isInMostRecords() || !survey.isSparse())
        .filter(
            field ->
                !survey.hasTerseNames()
                    || FieldUses.isTime(field)
                    || field.distinct() == survey.size())
        .map(field -> field.path().substring(featuresAt == null ? 0 : featuresAt.length() + 1));
  }

  private @Nullable String flagOf(@Nullable SurveyedField field) {
    return field == null ? null : nameOf(field);
  }

  /** In an array, flags name the fields of the element. */
  private String nameOf(SurveyedField field) {
    return array != null && isOfElement(field)
        ? field.path().substring(array.length() + 1)
        : field.path();
  }
}
