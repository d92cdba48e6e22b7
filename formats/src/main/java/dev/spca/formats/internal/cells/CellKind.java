package dev.spca.formats.internal.cells;

/** What a field holds. */
public enum CellKind {
  NUMBER,
  /** Text that spells a number. */
  QUOTED_NUMBER,
  /** Null, or a word for it. */
  MISSING,
  TEXT,
  BOOLEAN,
  /** What its schema calls a date or a time. */
  TIME,
  /** What its format says is no measurement: a tag, or the null of an optional text. */
  LABEL,
  ARRAY,
  OBJECT
}
