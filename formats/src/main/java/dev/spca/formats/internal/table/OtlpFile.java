package dev.spca.formats.internal.table;

import dev.spca.formats.internal.message.OtlpDecoder;
import dev.spca.formats.internal.message.SampleParser;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The readings of a file of OTLP in protobuf, as the collector writes it: each message after its
 * length in four bytes.
 */
final class OtlpFile implements Table {
  /** The longest start of a file that any format is known by. */
  static final int SIGNATURE_BYTES = 6;

  private final InputStream in;
  private final TableFile input;
  private final SampleParser parser;
  private final Queue<Parsed> ready = new ArrayDeque<>();
  private long messages;

  private OtlpFile(InputStream in, TableFile input) {
    this.in = in;
    this.input = input;
    SampleOptions options = input.options().samples();
    parser =
        new SampleParser(
            options.with(options.fields().with(FieldOptions.Format.OTLP)),
            input.options().key(),
            null);
  }

  static boolean recognises(PushbackInputStream raw) throws IOException {
    int first = raw.read();
    if (first < 0) {
      return false;
    }
    raw.unread(first);
    if (first
        != 0) { // before more is waited for, since a pipe may give a short line and then nothing
      return false;
    }
    byte[] start = raw.readNBytes(SIGNATURE_BYTES);
    raw.unread(start);
    // UTF-16 and UTF-32 may begin with a zero too, but then their fifth byte is no line feed.
    return OtlpDecoder.mayBe(start, Integer.BYTES);
  }

  static Table open(InputStream in, TableFile input) {
    input.isOfFormat("OpenTelemetry's metrics in protobuf", true);
    if (!input.options().samples().fields().isOtlp()
        || !input.options().samples().assemblesRows()) {
      throw input.invalid(
          "this is OTLP in protobuf; give --format otlp, --every, and --key with an attribute such as host.name");
    }
    return new OtlpFile(in, input);
  }

  @Override
  public @Nullable Parsed next() throws IOException {
    while (ready.isEmpty()) {
      byte[] length = in.readNBytes(Integer.BYTES);
      if (length.length == 0) {
        return null;
      }
      int size = length.length < Integer.BYTES ? -1 : ByteBuffer.wrap(length).getInt();
      int most = input.options().samples().maxSampleBytes();
      byte[] message = in.readNBytes(Math.max(0, Math.min(size, most)));
      messages++;
      if (message.length != size) {
        throw input.invalid(
            "message %d is %s"
                .formatted(
                    messages, size > most ? input.options().samples().tooLarge() : "cut short"));
      }
      ready.addAll(parser.parse(null, message, false, Sample.NO_TIME, input.origin(messages)));
      parser.report().takeRemarks().forEach(remark -> input.conclude(remark.message()));
    }
    return ready.remove();
  }

  /** Its readings are always assembled, and that finds the features. */
  @Override
  public List<String> features() {
    return List.of();
  }

  @Override
  public boolean isNamed() {
    return true;
  }

  @Override
  public List<String> labelNames() {
    return List.of();
  }

  @Override
  public List<String> labels() {
    return List.of();
  }
}
