package dev.spca.formats.internal.table;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.sample.FieldOptions;

/** A table has one reading on each line, and the flags do not say so. */
public final class LongTableException extends InvalidInputException {
  private static final long serialVersionUID = 1L;

  private final transient FieldOptions fields;

  LongTableException(String message, FieldOptions fields) {
    super(message);
    this.fields = fields;
  }

  /** The flags that read it. */
  public FieldOptions fields() {
    return fields;
  }
}
