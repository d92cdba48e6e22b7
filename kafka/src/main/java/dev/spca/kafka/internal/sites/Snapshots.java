package dev.spca.kafka.internal.sites;

import dev.spca.batch.internal.protocol.Message;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32;

/**
 * What a site keeps on disk: which fit it has joined, and its state at the centre's last few
 * checkpoints. A state only saves time, since the site can always repeat the fit's rounds from the
 * centre's topic. So one that is damaged is passed over.
 *
 * <p>Each file is a CRC-32, as an int64, and a message.
 */
final class Snapshots {
  private static final int KEPT = 4;
  private static final String JOINED = "site-fit";

  /**
   * A site's state before a round.
   *
   * @param attempt that asked the round before
   * @param offset in the centre's topic, from which to read on
   * @param posted whether the site posted to its neighbours in the round before
   */
  record Snapshot(
      int checksum, long attempt, long round, long offset, boolean posted, Message site) {}

  /** A fit that the site has joined, at an offset of the centre's topic. */
  record Joined(long fit, long offset) {}

  private final Path folder;
  private int written;

  Snapshots(Path folder) {
    this.folder = folder;
  }

  /** The fit that the site has joined, and has not had the model of. */
  Optional<Joined> unfinishedFit() throws IOException {
    return read(JOINED, Joined.class);
  }

  void join(Joined fit) throws IOException {
    write(JOINED, fit);
  }

  void add(Snapshot snapshot) throws IOException {
    write(name(written++ % KEPT), snapshot);
  }

  /** The latest state of these rows from which an invitation's round can be reached. */
  Optional<Snapshot> latest(int checksum, Bodies.Invitation invitation) throws IOException {
    List<Snapshot> found = new ArrayList<>();
    for (int i = 0; i < KEPT; i++) {
      read(name(i), Snapshot.class).ifPresent(found::add);
    }
    return found.stream()
        .filter(each -> each.checksum == checksum && each.round <= invitation.round())
        .filter(each -> invitation.history().includes(each.attempt, each.round - 1))
        .max(Comparator.comparingLong(Snapshot::round));
  }

  void clear() throws IOException {
    for (int i = 0; i < KEPT; i++) {
      Files.deleteIfExists(folder.resolve(name(i)));
    }
    Files.deleteIfExists(folder.resolve(JOINED));
  }

  private static String name(int index) {
    return "site-state-" + index;
  }

  private void write(String name, Record content) throws IOException {
    byte[] bytes = Message.of(content).toBytes();
    Files.write(
        folder.resolve(name),
        ByteBuffer.allocate(Long.BYTES + bytes.length).putLong(crc(bytes)).put(bytes).array());
  }

  private <R extends Record> Optional<R> read(String name, Class<R> type) throws IOException {
    Path file = folder.resolve(name);
    byte[] all = Files.exists(file) ? Files.readAllBytes(file) : new byte[0];
    if (all.length <= Long.BYTES) {
      return Optional.empty();
    }
    byte[] bytes = Arrays.copyOfRange(all, Long.BYTES, all.length);
    return ByteBuffer.wrap(all).getLong() == crc(bytes)
        ? Optional.of(Message.fromBytes(bytes).as(type))
        : Optional.empty();
  }

  private static long crc(byte[] bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes);
    return crc.getValue();
  }
}
