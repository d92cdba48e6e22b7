package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.BoundedCache;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.Selection;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Names a line's values after its cells in the --names-from columns. --columns and --exclude then
 * choose among these names.
 */
final class ReadingNames {
  private final Input input;
  private final SampleOptions options;
  private final List<String> features;
  private final BoundedCache<String, Selection> known = new BoundedCache<>();
  private final NameIndex wanted;
  private final BitSet seen = new BitSet();

  /** For lines whose values are in the columns called {@code features}. */
  ReadingNames(List<String> features, Input input) {
    this.input = input;
    this.features = features;
    options = input.options().samples();
    wanted = new NameIndex(options.columns());
  }

  /** The names of a line's values, and which of its values they are. It may have none. */
  Selection of(String prefix) {
    Selection selection = known.get(prefix);
    if (selection == null) {
      selection = select(prefix);
      known.put(prefix, selection, features.size());
    }
    return selection;
  }

  private Selection select(String prefix) {
    List<String> names =
        options.fields().valuesFrom() != null
            ? List.of(prefix)
            : features.stream().map(feature -> prefix + "." + feature).toList();
    Selection all = Selection.of(names, options, j -> true);
    int[] present =
        IntStream.range(0, all.sources().length).filter(j -> all.sources()[j] >= 0).toArray();
    List<String> kept = Arrays.stream(present).mapToObj(all.names()::get).toList();
    kept.stream().mapToInt(wanted::find).filter(j -> j >= 0).forEach(seen::set);
    return new Selection(kept, Arrays.stream(present).map(j -> all.sources()[j]).toArray());
  }

  /** To be called at the end of the file. */
  void noticeAbsent() {
    List<String> absent =
        IntStream.range(0, options.columns().size())
            .filter(j -> !seen.get(j))
            .mapToObj(options.columns()::get)
            .filter(name -> !options.exclude().contains(name))
            .toList();
    if (!absent.isEmpty()) {
      input.notice("--columns names " + Texts.list(absent) + ", of which there is no reading");
    }
  }
}
