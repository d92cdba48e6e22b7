package dev.spca.flink.internal.online;

import dev.spca.flink.internal.runtime.Serializer;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.ParsedLayout;
import java.io.IOException;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** What the sources have parsed, between operators, as {@link ParsedLayout} draws it. */
public final class ParsedSerializer extends Serializer<Parsed> {
  private static final long serialVersionUID = 1L;

  static final TypeInformation<Parsed> TYPE = new ParsedSerializer().describing(Parsed.class);

  private transient @Nullable ParsedLayout layout;

  @Override
  public TypeSerializer<Parsed> duplicate() {
    return new ParsedSerializer();
  }

  @Override
  public void serialize(Parsed parsed, DataOutputView target) throws IOException {
    layout().write(parsed, target);
  }

  @Override
  public Parsed deserialize(DataInputView source) throws IOException {
    return layout().read(source);
  }

  private ParsedLayout layout() {
    if (layout == null) {
      layout = new ParsedLayout();
    }
    return layout;
  }
}
