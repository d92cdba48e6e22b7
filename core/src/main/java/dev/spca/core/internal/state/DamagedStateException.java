package dev.spca.core.internal.state;

import dev.spca.core.InvalidInputException;

/** Stored bytes that are not what was written. */
public final class DamagedStateException extends InvalidInputException {
  private static final long serialVersionUID = 1L;

  DamagedStateException() {
    super("a key's stored state does not match its checksum");
  }
}
