package dev.spca.formats.internal.assembly;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.ParsedLayout;
import dev.spca.formats.internal.sample.Sample;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Puts a file's readings in the order of their times. Those of one time keep their order, and
 * rejections come first. What does not fit in memory goes, in sorted runs, to a temporary file that
 * only its owner can read and that goes when it is closed.
 */
public final class ReadingSorter implements Closeable {
  private static final long MEMORY = 32 << 20;
  private static final int ENTRY_OVERHEAD = 48;
  private static final int BUFFER = 1 << 15;

  /** A reading, or a row with the labels that its table has for it. */
  public record Labelled(Parsed parsed, List<String> labels) {}

  private record Entry(long time, byte[] bytes) {}

  private interface Run {
    @Nullable Entry next() throws IOException;
  }

  /** The earliest entry that a run has left. */
  private record Head(Entry entry, int number, Run run) {}

  private final long memory;
  private final List<Entry> held = new ArrayList<>();
  private final List<Run> runs = new ArrayList<>();
  private final Queue<Head> heads =
      new PriorityQueue<>(
          Comparator.comparingLong((Head head) -> head.entry().time())
              .thenComparingInt(Head::number));
  private final ByteArrayOutputStream encoded = new ByteArrayOutputStream();
  private final ParsedLayout layout = new ParsedLayout();
  private @Nullable FileChannel file;
  private long heldBytes;

  public ReadingSorter() {
    this(MEMORY);
  }

  ReadingSorter(long memory) {
    this.memory = memory;
  }

  public void add(Parsed parsed) throws IOException {
    add(new Labelled(parsed, List.of()));
  }

  public void add(Labelled row) throws IOException {
    long time = row.parsed instanceof Sample sample ? sample.time() : Long.MIN_VALUE;
    Entry entry = new Entry(time, encode(row));
    held.add(entry);
    heldBytes += entry.bytes().length + ENTRY_OVERHEAD;
    if (heldBytes > memory) {
      spill();
    }
  }

  /** Called once, between the last {@link #add} and the first {@link #next}. */
  public void sort() throws IOException {
    held.sort(Comparator.comparingLong(Entry::time));
    Iterator<Entry> rest = held.iterator();
    runs.add(() -> rest.hasNext() ? rest.next() : null);
    for (int number = 0; number < runs.size(); number++) {
      advance(number, runs.get(number));
    }
  }

  /** The next in order, or null at the end. */
  public @Nullable Parsed next() throws IOException {
    Labelled row = nextLabelled();
    return row == null ? null : row.parsed;
  }

  public @Nullable Labelled nextLabelled() throws IOException {
    Head head = heads.poll();
    if (head == null) {
      return null;
    }
    advance(head.number(), head.run());
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(head.entry().bytes()));
    Parsed parsed = layout.read(in);
    List<String> labels = new ArrayList<>();
    while (in.available() > 0) {
      labels.add(ParsedLayout.readText(in));
    }
    return new Labelled(parsed, labels);
  }

  private void advance(int number, Run run) throws IOException {
    Entry entry = run.next();
    if (entry != null) {
      heads.add(new Head(entry, number, run));
    }
  }

  private void spill() {
    held.sort(Comparator.comparingLong(Entry::time));
    try {
      if (file == null) {
        file =
            FileChannel.open(
                Files.createTempFile("spca-readings", null), READ, WRITE, DELETE_ON_CLOSE);
      }
      runs.add(new StoredRun(file, file.position(), held.size()));
      var out = new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(file)));
      for (Entry entry : held) {
        out.writeLong(entry.time());
        out.writeInt(entry.bytes().length);
        out.write(entry.bytes());
      }
      out.flush();
    } catch (IOException e) {
      throw new InvalidInputException(
          "cannot sort the readings by time in %s: %s; make room there, or set java.io.tmpdir"
              .formatted(System.getProperty("java.io.tmpdir"), e.getMessage()),
          e);
    }
    held.clear();
    heldBytes = 0;
  }

  private byte[] encode(Labelled row) throws IOException {
    encoded.reset();
    DataOutput out = new DataOutputStream(encoded);
    layout.write(row.parsed, out);
    for (String label : row.labels) {
      ParsedLayout.writeText(label, out);
    }
    return encoded.toByteArray();
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }

  /** A run in the temporary file. */
  private static final class StoredRun implements Run {
    private final DataInputStream in;
    private int left;

    StoredRun(FileChannel file, long start, int entries) {
      in = new DataInputStream(new BufferedInputStream(new FilePart(file, start), BUFFER));
      left = entries;
    }

    @Override
    public @Nullable Entry next() throws IOException {
      return left-- > 0 ? new Entry(in.readLong(), in.readNBytes(in.readInt())) : null;
    }
  }

  /** Reads a file from a position of its own, so that many can share one channel. */
  private static final class FilePart extends InputStream {
    private final FileChannel file;
    private long position;

    FilePart(FileChannel file, long position) {
      this.file = file;
      this.position = position;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count = file.read(ByteBuffer.wrap(into, offset, length), position);
      position += Math.max(0, count);
      return count;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }
  }
}
