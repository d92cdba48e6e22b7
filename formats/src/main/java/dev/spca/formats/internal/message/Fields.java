package dev.spca.formats.internal.message;

import dev.spca.formats.internal.cells.CellKind;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.NumberScanner;
import dev.spca.formats.internal.cells.Texts;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields of an object or the elements of an array, whichever format they were decoded from. */
public final class Fields implements Cells {

  /** What there is to know of a field that is more than a plain number. */
  private record Detail(CellKind kind, String text, @Nullable Fields child) {}

  private static final Detail NULL = new Detail(CellKind.MISSING, "", null);
  private static final double EXACT_INTEGERS = 0x1p53;

  private final boolean array;
  private final List<String> names;
  private double[] numbers;
  private @Nullable Detail @Nullable [] details;
  private int size;

  private Fields(boolean array, List<String> names, double[] numbers) {
    this.array = array;
    this.names = names;
    this.numbers = numbers;
  }

  public static Fields object(int capacity) {
    return new Fields(false, new ArrayList<>(capacity), new double[capacity]);
  }

  public static Fields array(int capacity) {
    return new Fields(true, List.of(), new double[capacity]);
  }

  /** An array of the same cells. */
  static Fields of(Cells cells) {
    Fields array = array(cells.size());
    for (int i = 0; i < cells.size(); i++) {
      if (Cells.numeric(cells.number(i))) {
        array.addNumber(cells.number(i), cells.text(i));
      } else {
        array.addText(cells.text(i));
      }
    }
    return array;
  }

  /** An object that shares this array's values, under these names. */
  public Fields named(List<String> given) {
    Fields named = new Fields(false, given, numbers);
    named.details = details;
    named.size = size;
    return named;
  }

  /** Names the value that is added next. */
  public Fields name(String name) {
    names.add(name);
    return this;
  }

  public void addNumber(double number) {
    if (size == numbers.length) {
      numbers = Arrays.copyOf(numbers, 2 * size + 8);
    }
    numbers[size++] = number == TEXT ? INFINITE : number;
  }

  /** Adds the short numbers that commas follow in an array's text, and returns where they end. */
  int addRun(NumberScanner scanner, byte[] text, int from) {
    size = scanner.scanRun(text, from, ',', numbers, size, numbers.length);
    return scanner.runEnd();
  }

  /** Adds a number whose spelling is kept, since a key or a time must not round. */
  public void addNumber(double number, String spelling) {
    add(number, new Detail(CellKind.NUMBER, spelling, null));
  }

  public void addInteger(long number) {
    if (Math.abs((double) number) < EXACT_INTEGERS) {
      addNumber((double) number);
    } else {
      addNumber((double) number, Long.toString(number));
    }
  }

  /** Adds unscaled × 10^−scale, where the integer is in big-endian two's complement. */
  public void addDecimal(byte[] unscaled, int scale) {
    String spelling = new BigDecimal(new BigInteger(unscaled), scale).toString();
    addNumber(Double.parseDouble(spelling), spelling);
  }

  public void addNull() {
    add(Double.NaN, NULL);
  }

  public void addBoolean(boolean value) {
    add(value ? 1 : 0, new Detail(CellKind.BOOLEAN, Boolean.toString(value), null));
  }

  public void addText(String given) {
    String text = Texts.trim(given);
    double number = read(text);
    CellKind kind =
        number == TEXT
            ? CellKind.TEXT
            : Double.isNaN(number) ? CellKind.MISSING : CellKind.QUOTED_NUMBER;
    add(number, new Detail(kind, text, null));
  }

  public void addLabel(String text) {
    add(Double.NaN, new Detail(CellKind.LABEL, text, null));
  }

  public void addTime(long millis) {
    add((double) millis, new Detail(CellKind.TIME, Instant.ofEpochMilli(millis).toString(), null));
  }

  public void addChild(Fields child) {
    add(
        Double.NaN,
        child.array
            ? new Detail(CellKind.ARRAY, "[…]", child)
            : new Detail(CellKind.OBJECT, "{…}", child));
  }

  /** Adds the value that another has at this place. */
  void addFrom(Fields other, int index) {
    Detail detail = other.detail(index);
    if (detail == null) {
      addNumber(other.numbers[index]);
    } else {
      add(other.numbers[index], detail);
    }
  }

  private void add(double number, Detail detail) {
    addNumber(number);
    if (details == null || details.length < size) {
      details =
          details == null ? new Detail[numbers.length] : Arrays.copyOf(details, numbers.length);
    }
    details[size - 1] = detail;
  }

  /** Empties an array, to fill it again. */
  void clear() {
    size = 0;
    details = null;
  }

  /** Nothing in one record tells whether "1,234" is above a thousand, so that is text. */
  private static double read(String text) {
    return text.indexOf(',') >= 0 ? TEXT : DecimalMark.POINT.read(text);
  }

  public boolean isArray() {
    return array;
  }

  /** Whether it holds nothing but plain numbers. */
  boolean isPlain() {
    return details == null;
  }

  /** None for an array. */
  public List<String> names() {
    return names;
  }

  @Override
  public int size() {
    return size;
  }

  public CellKind kind(int index) {
    Detail detail = detail(index);
    return detail == null ? CellKind.NUMBER : detail.kind;
  }

  /** How many of the values are of this kind. */
  public int count(CellKind kind) {
    int count = 0;
    for (int i = 0; i < size && (details != null || kind == CellKind.NUMBER); i++) {
      count += kind(i) == kind ? 1 : 0;
    }
    return count;
  }

  /** The object or array at this place, if there is one. */
  public @Nullable Fields child(int index) {
    Detail detail = detail(index);
    return detail == null ? null : detail.child;
  }

  /** The object or array of this name, if there is one. */
  @Nullable Fields child(String name) {
    int index = names.indexOf(name);
    return index < 0 ? null : child(index);
  }

  /** The text of the field of this name; empty if there is none. */
  public String text(String name) {
    int index = names.indexOf(name);
    return index < 0 ? "" : text(index);
  }

  @Override
  public String text(int index) {
    Detail detail = detail(index);
    if (detail != null) {
      return detail.text;
    }
    double number = numbers[index];
    return number == Math.rint(number) && Math.abs(number) < EXACT_INTEGERS
        ? Long.toString((long) number)
        : Double.toString(number);
  }

  @Override
  public double number(int index) {
    if (details == null) {
      return numbers[index];
    }
    return switch (kind(index)) {
      case NUMBER, QUOTED_NUMBER, MISSING -> numbers[index];
      default -> TEXT;
    };
  }

  /** The number of a field that the user named: a boolean is 0 or 1, and a time milliseconds. */
  double numberAskedFor(int index) {
    return switch (kind(index)) {
      case TEXT, ARRAY, OBJECT -> TEXT;
      case LABEL -> read(text(index));
      default -> numbers[index];
    };
  }

  private @Nullable Detail detail(int index) {
    return details == null || index >= details.length ? null : details[index];
  }
}
