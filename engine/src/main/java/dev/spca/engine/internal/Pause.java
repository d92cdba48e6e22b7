package dev.spca.engine.internal;

import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.time.Instant;

/**
 * A key's pause.
 *
 * @param afterRow the last row before it
 * @param until it ends with the first row of this time or later; {@link KeyState#NEVER} if only a
 *     command ends it
 */
record Pause(long afterRow, long until) {
  static final Section SECTION = new Section("pause", 3);

  String describe() {
    return "paused after row "
        + afterRow
        + (until == KeyState.NEVER ? "" : ", until " + Instant.ofEpochMilli(until));
  }

  void writeTo(StateWriter out) {
    out.count(afterRow).count(until);
  }

  static Pause readFrom(StateReader in) {
    return new Pause(in.count(), in.count());
  }
}
