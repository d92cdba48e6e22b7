package dev.spca.flink.internal.runtime;

import static java.util.Objects.requireNonNull;

import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.io.IOException;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.base.StringSerializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.apache.flink.util.InstantiationUtil;
import org.jspecify.annotations.Nullable;

/**
 * The part of a Flink serializer that is the same for every type here. A subclass draws its layout,
 * and has a public constructor without arguments. Savepoints hold the names of this class, of its
 * snapshot and of the state serializers, so those may never be renamed or moved.
 */
public abstract class Serializer<T> extends TypeSerializer<T> {
  private static final long serialVersionUID = 1L;

  /** The format version. Each stored value also says its own, so that a restore can mix them. */
  private static final int FORMAT_VERSION = StateWriter.VERSION;

  /** Values that are changed in place must override this and {@link #copy(Object)}. */
  @Override
  public boolean isImmutableType() {
    return true;
  }

  @Override
  public T copy(T value) {
    return value;
  }

  @Override
  public final T copy(T value, T reuse) {
    return copy(value);
  }

  @Override
  public final void copy(DataInputView source, DataOutputView target) throws IOException {
    serialize(deserialize(source), target);
  }

  @Override
  public TypeSerializer<T> duplicate() {
    return this;
  }

  @Override
  public final @Nullable T createInstance() {
    return null;
  }

  @Override
  public final int getLength() {
    return -1;
  }

  @Override
  public final T deserialize(T reuse, DataInputView source) throws IOException {
    return deserialize(source);
  }

  @Override
  @SuppressWarnings("EqualsGetClass") // the class is all that tells these serializers apart
  public final boolean equals(@Nullable Object other) {
    return other != null && other.getClass() == getClass();
  }

  @Override
  public final int hashCode() {
    return getClass().getName().hashCode();
  }

  @Override
  public final TypeSerializerSnapshot<T> snapshotConfiguration() {
    Snapshot<T> snapshot = new Snapshot<>();
    snapshot.serializer = this;
    return snapshot;
  }

  /** The type that this serializes, for a stream of it. */
  public final TypeInformation<T> describing(Class<T> type) {
    return new SerializedType<>(type, this);
  }

  protected static void writeBytes(byte[] bytes, DataOutputView target) throws IOException {
    target.writeInt(bytes.length);
    target.write(bytes);
  }

  protected static byte[] readBytes(DataInputView source) throws IOException {
    byte[] bytes = new byte[source.readInt()];
    source.readFully(bytes);
    return bytes;
  }

  protected static void writeText(String text, DataOutputView target) throws IOException {
    StringSerializer.INSTANCE.serialize(text, target);
  }

  protected static String readText(DataInputView source) throws IOException {
    return StringSerializer.INSTANCE.deserialize(source);
  }

  /** {@code version · the serializer's class name} */
  public static final class Snapshot<T> implements TypeSerializerSnapshot<T> {
    private @Nullable TypeSerializer<T> serializer;

    @Override
    public int getCurrentVersion() {
      return FORMAT_VERSION;
    }

    @Override
    public void writeSnapshot(DataOutputView out) throws IOException {
      out.writeUTF(restoreSerializer().getClass().getName());
    }

    @Override
    public void readSnapshot(int version, DataInputView in, ClassLoader classLoader)
        throws IOException {
      StateReader.requireKnown("state", version, FORMAT_VERSION);
      Class<TypeSerializer<T>> type = InstantiationUtil.resolveClassByName(in, classLoader);
      serializer = InstantiationUtil.instantiate(type);
    }

    @Override
    public TypeSerializer<T> restoreSerializer() {
      return requireNonNull(serializer);
    }

    @Override
    public TypeSerializerSchemaCompatibility<T> resolveSchemaCompatibility(
        TypeSerializerSnapshot<T> old) {
      return old.restoreSerializer().equals(serializer)
          ? TypeSerializerSchemaCompatibility.compatibleAsIs()
          : TypeSerializerSchemaCompatibility.incompatible();
    }
  }
}
