package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Parsed;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The rows of an svmlight or LIBSVM file: a label, and then {@code index:value} for each non-zero.
 * Index 7 is the feature x7, whether the file counts from 0 or from 1.
 */
final class IndexValueLines implements SparseTable.Source {
  private static final Pattern ENTRY = Pattern.compile("\\d{1,9}:[-+.\\deE]+");
  private static final Pattern SPACES = Pattern.compile("\\s+");

  /** Times of day look like entries too, but seldom three in a line, and never rising like this. */
  private static final int FEWEST_ENTRIES = 3;

  private final Lines lines;
  private final TableFile input;

  private IndexValueLines(Lines lines, TableFile input) {
    this.lines = lines;
    this.input = input;
  }

  static boolean recognises(Lines lines) throws IOException {
    if (!lines.head(1).content().stream().allMatch(line -> entriesIn(line) >= 0)) {
      return false;
    }
    List<Line> first = lines.head(3).content();
    return first.stream().allMatch(line -> entriesIn(line) >= 0)
        && first.stream().mapToInt(IndexValueLines::entriesIn).sum() >= FEWEST_ENTRIES
        && first.stream()
            .anyMatch(
                line ->
                    entriesIn(line) > 1
                        || (words(line).size() == 2
                            && !words(line).get(1).matches("\\d\\d?:\\d\\d")));
  }

  /** −1 if the line has anything but entries after its label. */
  private static int entriesIn(Line line) {
    List<String> words = words(line);
    int from = firstEntry(words);
    boolean labelled = from == 0 || words.get(0).matches("[-+.,\\deE]+");
    return labelled && words.stream().skip(from).allMatch(ENTRY.asMatchPredicate())
        ? words.size() - from
        : -1;
  }

  private static List<String> words(Line line) {
    return SPACES
        .splitAsStream(line.text().split("#", 2)[0].strip())
        .filter(word -> !word.isEmpty() && !word.startsWith("qid:"))
        .toList();
  }

  private static int firstEntry(List<String> words) {
    return words.isEmpty() || words.get(0).contains(":") ? 0 : 1;
  }

  static Table open(Lines lines, TableFile input) {
    input.notice("the first field of each line is its label, and no feature");
    return new SparseTable(
        new IndexValueLines(lines, input), index -> "x" + index, false, List.of("label"), input);
  }

  @Override
  public SparseTable.@Nullable Entries next() throws IOException {
    Line line = lines.next();
    while (line != null && !line.isContent()) {
      line = lines.next();
    }
    if (line == null) {
      return null;
    }
    List<String> words = words(line);
    int from = firstEntry(words);
    int[] features = new int[words.size() - from];
    double[] values = new double[features.length];
    String fault = line.oversized() ? input.options().samples().tooLarge() : null;
    Set<Integer> seen = new HashSet<>();
    for (int e = 0; e < features.length && fault == null; e++) {
      String word = words.get(from + e);
      int colon = word.indexOf(':');
      boolean wellFormed = ENTRY.matcher(word).matches();
      features[e] = wellFormed ? Integer.parseInt(word, 0, colon, 10) : 0;
      values[e] = wellFormed ? DecimalMark.POINT.read(word.substring(colon + 1)) : Cells.TEXT;
      if (values[e] == Cells.TEXT || !seen.add(features[e])) {
        fault =
            Texts.quote(word)
                + (values[e] == Cells.TEXT ? " is not index:value" : " repeats an index");
      }
    }
    return new SparseTable.Entries(
        input.envelope(Parsed.DEFAULT_KEY, line),
        features,
        values,
        from == 0 ? "" : words.get(0),
        fault);
  }
}
