package dev.spca.formats.internal.table;

import static java.util.Objects.requireNonNull;

import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.MissingValues;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.RawSample;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.Selection;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The rows of a format that lists only their non-zeros, at a cost of those. */
final class SparseTable implements Table {
  /**
   * One row, or why it cannot be read.
   *
   * @param features the places of its values' names
   * @param label what the format keeps beside it
   */
  record Entries(
      Envelope envelope, int[] features, double[] values, String label, @Nullable String fault) {}

  /** Gives the rows in turn, and then null. */
  interface Source {
    @Nullable Entries next() throws IOException;
  }

  private final Source source;
  private final IntFunction<String> names;
  private final boolean named;
  private final List<String> labelNames;
  private final SampleOptions options;
  private final MissingValues missing;
  private String label = "";

  /** {@code named} is whether the names are the file's own, and not x1, x2 and so on. */
  SparseTable(
      Source source,
      IntFunction<String> names,
      boolean named,
      List<String> labelNames,
      TableFile input) {
    this.source = source;
    this.names = names;
    this.named = named;
    this.labelNames = labelNames;
    options =
        input
            .options()
            .samples()
            .with(input.options().samples().fields().with(FieldOptions.Absent.ZERO));
    missing = new MissingValues(options.fields().missing());
    if (input.options().key() != null
        || options.fields().time() != null
        || !options.fields().namesFrom().isEmpty()) {
      throw input.invalid("its rows have no columns for --key, --time or --names-from");
    }
  }

  @Override
  public boolean isSparse() {
    return true;
  }

  /** Only those that --columns names are known in advance. */
  @Override
  public List<String> features() {
    return options.chosenFeatures();
  }

  @Override
  public boolean isNamed() {
    return named;
  }

  @Override
  public List<String> labelNames() {
    return labelNames;
  }

  @Override
  public List<String> labels() {
    return labelNames.isEmpty() ? List.of() : List.of(label);
  }

  @Override
  public @Nullable Parsed next() throws IOException {
    Entries row = source.next();
    if (row == null || row.fault != null) {
      return row == null
          ? null
          : row.envelope.reject(RejectionCause.MALFORMED, requireNonNull(row.fault));
    }
    label = row.label;
    missing.clearCodes(row.values);
    List<String> own = Arrays.stream(row.features).mapToObj(names).toList();
    Selection chosen =
        options.takesAllButNamed() && options.exclude().isEmpty()
            ? Selection.all(own)
            : Selection.of(own, options, j -> true).present();
    Parsed read =
        chosen.read(
            new RawSample.Part(own, row.values, List.of(), false, Sample.NO_TIME, null),
            row.envelope,
            options);
    return read instanceof Sample sample ? sample.asSparse() : read;
  }
}
