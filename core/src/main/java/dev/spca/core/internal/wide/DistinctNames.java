package dev.spca.core.internal.wide;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Counts different names to within about 2%, by Flajolet and others' "HyperLogLog". */
public final class DistinctNames {
  private static final int BITS = 12;

  private final byte[] ranks;

  public DistinctNames() {
    this(new byte[1 << BITS]);
  }

  DistinctNames(byte[] ranks) {
    this.ranks = ranks;
  }

  public void add(String name) {
    long hash = 0;
    for (int i = 0; i < name.length(); i++) {
      hash = (hash ^ name.charAt(i)) * 0x9e3779b97f4a7c15L;
      hash ^= hash >>> 29;
    }
    hash = (hash ^ (hash >>> 32)) * 0xd6e8feb86659fd93L;
    int register = (int) (hash >>> (Long.SIZE - BITS));
    ranks[register] =
        (byte)
            Math.max(
                ranks[register], 1 + Long.numberOfLeadingZeros(hash << BITS | 1 << (BITS - 1)));
  }

  /** Adds the names that another has counted, given as its {@link #registers}. */
  public void addAll(int[] registers) {
    for (int i = 0; i < ranks.length; i++) {
      ranks[i] = (byte) Math.max(ranks[i], registers[i]);
    }
  }

  public int[] registers() {
    return IntStream.range(0, ranks.length).map(i -> ranks[i]).toArray();
  }

  byte[] ranks() {
    return ranks;
  }

  public long count() {
    double size = ranks.length;
    double raw =
        0.7213
            * size
            * size
            / Arrays.stream(registers()).mapToDouble(rank -> Math.scalb(1.0, -rank)).sum();
    long empty = Arrays.stream(registers()).filter(rank -> rank == 0).count();
    return Math.round(raw < 2.5 * size && empty > 0 ? size * Math.log(size / (double) empty) : raw);
  }
}
