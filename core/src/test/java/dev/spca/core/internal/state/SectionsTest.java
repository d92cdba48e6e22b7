package dev.spca.core.internal.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.InvalidInputException;
import org.junit.jupiter.api.Test;

class SectionsTest {
  private static final Section FIRST = new Section("first", 2);
  private static final Section SECOND = new Section("second", 3);

  @Test
  void aPartKnowsItsOwnVersionAndTheOuterOneReturns() {
    StateReader in = new StateWriter(0).section(FIRST, out -> out.text("kept")).reader();

    String read = in.section(new Section("first", 3), part -> part.version() + part.text());

    assertThat(read).isEqualTo("2kept");
    assertThat(in.version()).isEqualTo(StateWriter.VERSION);
  }

  @Test
  void anAbsentSectionIsEmptyAndLeavesTheNextToBeRead() {
    StateReader in = new StateWriter(0).section(SECOND, out -> out.count(7)).reader();

    assertThat(in.optionalSection(FIRST, StateReader::count)).isEmpty();
    assertThat(in.optionalSection(SECOND, StateReader::count)).contains(7L);
    assertThat(in.optionalSection(FIRST, StateReader::count)).isEmpty();
  }

  @Test
  void aSectionOfALaterVersionIsRefusedByName() {
    StateReader in = new StateWriter(0).section(new Section("first", 9), out -> {}).reader();

    assertThatThrownBy(() -> in.section(FIRST, StateReader::version))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("first", "later release");
  }

  @Test
  void anUnknownSectionIsNeverPassedOver() {
    StateReader in =
        new StateWriter(0)
            .section(FIRST, out -> out.count(1).section(SECOND, inner -> {}))
            .reader();

    assertThatThrownBy(() -> in.section(FIRST, StateReader::count))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("second", "later release");
  }

  @Test
  void aBufferNearTheLargestArrayDoesNotOverflow() {
    assertThat(StateWriter.capacity(2_000_000_000)).isEqualTo(Integer.MAX_VALUE - 8);
  }
}
