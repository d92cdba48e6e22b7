package dev.spca.formats.internal.message;

import org.jspecify.annotations.Nullable;

/** What one field has held so far. It tells a field of text from a bad value in a feature. */
final class FieldHistory {
  private long numbers;
  private long texts;
  private boolean hadPlainNumber;
  private @Nullable Boolean settledAsText;

  /** Whether a value of this kind belongs among the features, where text rejects the row. */
  boolean takes(Fields.Kind kind) {
    boolean numeric = hadPlainNumber || numbers > texts;
    boolean takes =
        switch (kind) {
          case NUMBER -> true;
          case QUOTED_NUMBER, MISSING -> numeric || numbers >= texts;
          case TEXT, BOOLEAN, ARRAY, OBJECT -> numeric;
          case TIME, LABEL -> false;
        };
    hadPlainNumber |= kind == Fields.Kind.NUMBER;
    if (kind == Fields.Kind.NUMBER || kind == Fields.Kind.QUOTED_NUMBER) {
      numbers++;
    } else if (kind != Fields.Kind.MISSING && kind != Fields.Kind.LABEL) {
      texts++;
    }
    return (settledAsText == null || kind == Fields.Kind.LABEL) ? takes : !settledAsText;
  }

  /** From now on the field is what most of its values have been, if it has had any. */
  void settle() {
    if (numbers + texts > 0) {
      settledAsText = texts > numbers;
    }
  }
}
