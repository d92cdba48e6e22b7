package dev.spca.formats.internal.sample;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.io.NumberOutput;
import java.util.List;

/** The four encodings of a sample, each of which is read back exactly. */
public enum SampleFormat {
  OBJECT,
  ARRAY,
  CSV,
  /** Needs the header of {@link PackedDoubles}. */
  PACKED;

  /** The record's value. Only an object carries the names. */
  public byte[] encode(double[] values, List<String> names) {
    if (this == PACKED) {
      return PackedDoubles.encode(values);
    }
    StringBuilder text = new StringBuilder(20 * values.length);
    text.append(this == OBJECT ? "{" : this == ARRAY ? "[" : "");
    for (int j = 0; j < values.length; j++) {
      text.append(j > 0 ? "," : "");
      if (this == OBJECT) {
        JsonStringEncoder.getInstance().quoteAsString(names.get(j), text.append('"'));
        text.append("\":");
      }
      String missing = this == CSV ? "NA" : "null";
      text.append(Double.isNaN(values[j]) ? missing : NumberOutput.toString(values[j], true));
    }
    return text.append(this == OBJECT ? "}" : this == ARRAY ? "]" : "").toString().getBytes(UTF_8);
  }
}
