package dev.spca.formats.internal.input;

import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.formats.internal.assembly.RowAssembler;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.RawSample;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.survey.FlagAdvisor;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * All that a key remembers about its input: what its fields hold, how its dates read, its open
 * rows, its counters, and what it has advised. Each part is stored in a section of its own.
 */
public final class KeyInput {
  /** Roughly the heap of a key that has had a reading, beside its open rows. */
  private static final long EMPTY_BYTES = 700;

  /** What all the keys of a task share. It remembers nothing that a result depends on. */
  public record Context(MessageMemory.Context messages, Angles angles, PauseField pause) {

    public static Context of(SampleOptions options) {
      return new Context(
          new MessageMemory.Context(options, Times.DateOrder.UNKNOWN, new LeftOutFields()),
          new Angles(options.fields()),
          new PauseField(options.fields()));
    }

    /** The features of rows whose readings have these names. */
    public List<String> features(List<String> names) {
      return pause.features(angles.features(names));
    }
  }

  private final MessageMemory messages = new MessageMemory();
  private @Nullable RowAssembler assembler;
  private @Nullable Counters counters;
  private final RowSpacing spacing = new RowSpacing();
  private FlagAdvisor advisor = new FlagAdvisor();

  /** Takes a decoded message, and gives {@code out} the rows that it completes, and rejections. */
  public void accept(Parsed decoded, Context context, Consumer<Parsed> out) {
    SampleOptions options = context.messages.options();
    Consumer<Parsed> rows = row -> out.accept(context.pause.apply(row));
    messages.resolve(
        decoded, context.messages, each -> assemble(context.angles.expand(each), options, rows));
  }

  private void assemble(Parsed parsed, SampleOptions options, Consumer<Parsed> out) {
    if (parsed instanceof Sample reading && options.assemblesRows()) {
      assembler = assembler == null ? new RowAssembler() : assembler;
      assembler.add(reading, options, out);
    } else {
      out.accept(parsed);
    }
  }

  /** Closes the rows that still take readings, for when no more will come. */
  public void flush(Context context, Consumer<Parsed> out) {
    if (assembler != null) {
      assembler.flush(context.messages.options(), row -> out.accept(context.pause.apply(row)));
    }
  }

  public boolean hasHadReadings() {
    return assembler != null;
  }

  /** A row of these features, with each counter replaced by its increase. */
  public Sample withIncreases(Sample row, List<String> features, SampleOptions options) {
    counters = counters == null ? new Counters() : counters;
    return counters.increases(row, features, options);
  }

  public RowSpacing spacing() {
    return spacing;
  }

  public FlagAdvisor advisor() {
    return advisor;
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return messageBytes() + advisor.bytes() + (counters == null ? 0 : counters.bytes());
  }

  /** The most that the field kinds and the open rows can take once a message has been accepted. */
  public long messageBytesWith(Parsed decoded, SampleOptions options) {
    long bytes = messageBytes() + (options.assemblesRows() ? EMPTY_BYTES : 0);
    for (RawSample.Part part : RawSample.partsOf(decoded)) {
      bytes += options.columns().isEmpty() ? messages.kinds.growthBy(part) : 0;
      bytes += options.assemblesRows() ? RowAssembler.growthBy(part.names()) : 0;
    }
    return bytes;
  }

  private long messageBytes() {
    return messages.kinds.bytes() + (assembler == null ? 0 : assembler.bytes());
  }

  public void writeTo(StateWriter out) {
    out.section(FieldKinds.SECTION, messages.kinds::writeTo)
        .section(KeyDates.SECTION, messages.dates::writeTo)
        .section(LocalClock.SECTION, messages.clock::writeTo)
        .optionalSection(RowAssembler.SECTION, assembler, RowAssembler::writeTo)
        .optionalSection(Counters.SECTION, counters, Counters::writeTo)
        .section(FlagAdvisor.SECTION, advisor::writeTo)
        .section(RowSpacing.SECTION, spacing::writeTo);
  }

  public static KeyInput readFrom(StateReader in) {
    KeyInput input = new KeyInput();
    in.restore(FieldKinds.SECTION, input.messages.kinds::restore);
    in.restore(KeyDates.SECTION, input.messages.dates::restore);
    in.restore(LocalClock.SECTION, input.messages.clock::restore);
    input.assembler = in.optionalSection(RowAssembler.SECTION, RowAssembler::readFrom).orElse(null);
    input.counters = in.optionalSection(Counters.SECTION, Counters::readFrom).orElse(null);
    input.advisor =
        in.optionalSection(FlagAdvisor.SECTION, FlagAdvisor::readFrom).orElse(input.advisor);
    in.restore(RowSpacing.SECTION, input.spacing::restore);
    return input;
  }

  /** The input of a key from before format version 3, which knew no field but its features. */
  public static KeyInput migrated(
      List<String> features,
      @Nullable RowAssembler assembler,
      @Nullable Counters counters,
      FlagAdvisor advisor) {
    KeyInput input = new KeyInput();
    input.messages.kinds.addNumeric(features);
    input.assembler = assembler;
    input.counters = counters;
    input.advisor = advisor;
    return input;
  }
}
