package dev.spca.flink.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClosingTest {
  @Test
  void aFailureNeitherEscapesNorKeepsTheRestOpen() {
    List<String> closed = new ArrayList<>();

    Closing.quietly(
        () -> {
          throw new IOException("No space left on device");
        },
        null,
        () -> closed.add("last"));

    assertThat(closed).containsExactly("last");
  }
}
