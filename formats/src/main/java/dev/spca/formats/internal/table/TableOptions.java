package dev.spca.formats.internal.table;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.prometheus.PrometheusQuery;
import dev.spca.formats.internal.sample.FieldMapping;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How to read a table.
 *
 * @param key the column that holds each row's key; null gives every row the default key
 * @param transpose whether each line of the file is a feature
 * @param prometheus the query, if the input is a Prometheus server and no file
 */
public record TableOptions(
    @Nullable String key,
    SampleOptions samples,
    boolean transpose,
    Overrides overrides,
    @Nullable PrometheusQuery prometheus)
    implements Serializable {

  /**
   * What the user says of a file. Whatever is null is found from the file itself.
   *
   * @param delimiter a space stands for any run of spaces and tabs
   * @param encoding the name of a character set
   * @param header whether the first row holds the columns' names
   * @param skipLines how many lines to pass over at the start
   */
  public record Overrides(
      @Nullable Character delimiter,
      @Nullable DecimalMark decimal,
      @Nullable String encoding,
      @Nullable Boolean header,
      int skipLines)
      implements Serializable {
    public static final Overrides NONE = new Overrides(null, null, null, null, 0);

    public Overrides {

      if (delimiter != null && !String.valueOf(delimiter).matches("[\t \\p{Punct}&&[^-+.\"]]")) {
        throw new InvalidInputException(
            "--delimiter cannot be %s; use tab, space or a mark such as , ; |"
                .formatted(Texts.quote(delimiter.toString())));
      }
      if (encoding != null) {
        requireCharset(encoding);
      }
    }

    private static void requireCharset(String encoding) {
      try {
        Charset.forName(encoding);
      } catch (IllegalArgumentException e) {
        throw new InvalidInputException(
            "--encoding %s is unknown; use a name such as UTF-8, windows-1251 or Shift_JIS"
                .formatted(Texts.quote(encoding)),
            e);
      }
    }
  }

  public static TableOptions defaults() {
    return new TableOptions(null, SampleOptions.defaults(), false, Overrides.NONE, null);
  }

  public TableOptions withKey(@Nullable String column) {
    return new TableOptions(column, samples, transpose, overrides, prometheus);
  }

  public TableOptions withSamples(SampleOptions options) {
    return new TableOptions(key, options, transpose, overrides, prometheus);
  }

  public TableOptions withTranspose(boolean featuresByRows) {
    return new TableOptions(key, samples, featuresByRows, overrides, prometheus);
  }

  public TableOptions withOverrides(Overrides given) {
    return new TableOptions(key, samples, transpose, given, prometheus);
  }

  /** These options for a server, whose rows have their own times and need no assembling. */
  public TableOptions withPrometheus(PrometheusQuery query) {
    FieldOptions timed =
        samples.fields().withCounters(List.of()).withRoles("time", null, List.of(), null);
    return new TableOptions(
        key, samples.with(timed).with(Intervals.NONE), transpose, overrides, query);
  }

  /** Every column that a flag names. */
  List<String> namedColumns() {
    FieldOptions fields = samples.fields();
    return Stream.of(
            FieldMapping.partsOf(key).stream(),
            samples.columns().stream(),
            samples.patterns().stream(),
            samples.exclude().stream(),
            FieldMapping.partsOf(fields.time()).stream(),
            fields.namesFrom().stream(),
            Stream.ofNullable(fields.valuesFrom()))
        .flatMap(names -> names)
        .toList();
  }
}
