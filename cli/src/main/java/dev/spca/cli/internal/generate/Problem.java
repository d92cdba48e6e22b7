package dev.spca.cli.internal.generate;

import java.util.Locale;

/** The problems that can be generated, with their default sizes. */
enum Problem {
  SENSORS(5_000, Plant.NAMES.size()),
  PLANTED(10_000, 200),
  DECAYING(4_000, 400),
  GENES(258, 16_423),
  CCA(500, 300),
  BASKETS(20_000, 100_000);

  final int rows;
  final int features;

  Problem(int rows, int features) {
    this.rows = rows;
    this.features = features;
  }

  /** Whether a flag means anything for this problem. */
  boolean takes(String flag) {
    return switch (flag) {
      case "--features" -> this != SENSORS;
      case "--keys" -> this == SENSORS || this == PLANTED;
      case "--truth-out" -> this != DECAYING && this != BASKETS;
      case "--digits" -> this != BASKETS;
      case "--fault", "--fault-at" -> this == SENSORS;
      case "--decay" -> this == DECAYING;
      case "--y-out" -> this == CCA;
      default -> true;
    };
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
