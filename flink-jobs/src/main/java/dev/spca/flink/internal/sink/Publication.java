package dev.spca.flink.internal.sink;

import dev.spca.commandline.internal.files.Channel;
import dev.spca.flink.internal.runtime.Serializer;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import java.io.IOException;
import java.util.List;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/** A record on its way to the sinks, already as JSON. */
public record Publication(Channel channel, String key, byte[] json) {
  public static final TypeInformation<Publication> TYPE = new Wire().describing(Publication.class);

  public static Publication of(OutputRecord record) {
    return new Publication(Channel.of(record), record.key(), Records.toJson(record));
  }

  /** Deletes a key's estimate from the compacted topic. Files have no use for it. */
  public static Publication tombstone(String key) {
    return new Publication(Channel.ESTIMATES, key, new byte[0]);
  }

  boolean isTombstone() {
    return json.length == 0;
  }

  /** {@code channel:int8 · key · json[]} */
  public static final class Wire extends Serializer<Publication> {
    private static final long serialVersionUID = 1L;
    private static final List<Channel> CHANNELS = List.of(Channel.values());

    @Override
    public void serialize(Publication value, DataOutputView target) throws IOException {
      target.writeByte(CHANNELS.indexOf(value.channel));
      writeText(value.key, target);
      writeBytes(value.json, target);
    }

    @Override
    public Publication deserialize(DataInputView source) throws IOException {
      return new Publication(CHANNELS.get(source.readByte()), readText(source), readBytes(source));
    }
  }
}
