package dev.spca.formats.internal.message;

import dev.spca.formats.internal.cells.BoundedCache;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.Selection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Chooses and names a flat message's features, by the flags and by what its fields have held. */
final class FeatureChooser {
  private static final int MAX_HISTORIES = 200_000;
  private static final double EARLIEST_EPOCH_SECOND = 1e9;
  private static final Pattern TIME_NAME =
      Pattern.compile("(?i)(.*[._@])?(t|ts|time|timestamp|epoch)(_?[mun]?s)?|.*_at");

  private final SampleOptions options;
  private final Findings findings;
  private final MissingCodes missing;
  private final NameIndex columns;
  private final boolean longForm;
  private final Map<String, FieldHistory> histories = new HashMap<>();
  private final BoundedCache<Naming, Choice> choices = new BoundedCache<>();
  private int historiesWeight;

  /** What decides the features' names. */
  private record Naming(FieldRoles roles, String prefix) {}

  /** The features of the messages that are named alike. */
  private static final class Choice {
    final Selection all;
    final FieldHistory[] histories;

    /** The last message's features, and which of {@link #all} they lack. */
    Selection kept;

    BitSet dropped = new BitSet();
    boolean keptForPlainNumbers;

    Choice(Selection all, FieldHistory[] histories) {
      this.all = all;
      this.histories = histories;
      kept = all;
    }
  }

  FeatureChooser(SampleOptions options, MissingCodes missing, Findings findings) {
    this.options = options;
    this.missing = missing;
    this.findings = findings;
    columns = new NameIndex(options.columns());
    longForm = options.fields().valuesFrom() != null;
  }

  /**
   * @param prefix goes before each feature's name; in long form it is the whole name
   */
  Selection choose(Fields fields, FieldRoles roles, String prefix) throws BadMessage {
    Naming naming = new Naming(roles, prefix);
    Choice choice = choices.get(naming);
    if (choice == null) {
      Selection all = select(fields, roles, prefix);
      suggestTime(fields, all);
      choice =
          new Choice(all, all.names().stream().map(this::history).toArray(FieldHistory[]::new));
      choices.put(naming, choice, weight(roles.paths()) + weight(all.names()));
    }
    if (options.columns().isEmpty() && !(choice.keptForPlainNumbers && fields.isPlain())) {
      dropText(choice, fields);
    }
    return choice.kept;
  }

  /** The message's values as the features have them. */
  Cells valuesOf(Fields fields) {
    boolean askedFor = longForm || !options.columns().isEmpty();
    return missing.applyTo(
        askedFor && !fields.isPlain() ? new RereadCells(fields, fields::numberAskedFor) : fields);
  }

  /** See {@link FieldHistory#settle}. */
  void settle() {
    histories.values().forEach(FieldHistory::settle);
    choices.clear();
    findings.forgetLeftOut();
  }

  /** What a list of names counts for in a cache: long names count for several. */
  static int weight(List<String> names) {
    return names.stream().mapToInt(name -> 1 + name.length() / 64).sum();
  }

  private void suggestTime(Fields fields, Selection features) {
    for (int j = 0; j < features.names().size() && options.columns().isEmpty() && !longForm; j++) {
      String name = features.names().get(j);
      if (fields.number(features.sources()[j]) >= EARLIEST_EPOCH_SECOND
          && TIME_NAME.matcher(name).matches()) {
        findings.suggest(
            "--time",
            Texts.quote(name)
                + " is used as a feature, but looks like a timestamp; --time or --exclude leaves it out");
      }
    }
  }

  private FieldHistory history(String name) {
    FieldHistory history = histories.get(name);
    if (history == null) {
      history = new FieldHistory();
      if (historiesWeight < MAX_HISTORIES) {
        historiesWeight += weight(List.of(name));
        histories.put(name, history);
      }
    }
    return history;
  }

  private void dropText(Choice choice, Fields fields) {
    int[] sources = choice.all.sources();
    List<String> names = choice.all.names();
    BitSet dropped = new BitSet(0);
    for (int j = 0; j < sources.length; j++) {
      Fields.Kind kind = kindOf(fields, sources[j]);
      if (!choice.histories[j].takes(kind)) {
        dropped.set(j);
        if (kind != Fields.Kind.MISSING && kind != Fields.Kind.NUMBER) {
          leftOut(names.get(j), fields, sources[j], false);
        }
      }
    }
    if (!dropped.equals(choice.dropped)) {
      int[] kept = IntStream.range(0, sources.length).filter(j -> !dropped.get(j)).toArray();
      choice.dropped = dropped;
      choice.kept =
          new Selection(
              Arrays.stream(kept).mapToObj(names::get).toList(),
              Arrays.stream(kept).map(j -> sources[j]).toArray());
    }
    choice.keptForPlainNumbers = fields.isPlain();
  }

  private Fields.Kind kindOf(Fields fields, int index) {
    Fields.Kind kind = fields.kind(index);
    if (kind == Fields.Kind.TEXT && missing.matches(fields, index)) {
      return Fields.Kind.MISSING;
    }
    return longForm && kind == Fields.Kind.BOOLEAN ? Fields.Kind.NUMBER : kind;
  }

  private Selection select(Fields fields, FieldRoles roles, String prefix) throws BadMessage {
    List<String> names = new ArrayList<>();
    for (int source : roles.candidates) {
      String own = roles.ownName(source);
      String name = longForm ? prefix : prefix.isEmpty() ? own : prefix + "." + own;
      Limits.requireName(name);
      names.add(name);
    }
    Set<String> excluded = exclusions(fields, roles, names);
    notePatterns("--columns", options.patterns(), names);
    notePatterns("--counters", options.fields().counters(), names);
    if (!options.columns().isEmpty()) {
      for (int j = 0; j < names.size() && !longForm; j++) {
        int source = roles.candidates[j];
        if (fields.number(source) == Cells.TEXT && columns.find(names.get(j)) < 0) {
          leftOut(names.get(j), fields, source, true);
        }
      }
      return selectColumns(roles, names, excluded);
    }
    int[] kept =
        IntStream.range(0, names.size())
            .filter(j -> options.admits(names.get(j)) && !excluded.contains(names.get(j)))
            .toArray();
    return new Selection(
        Arrays.stream(kept).mapToObj(names::get).toList(),
        Arrays.stream(kept).map(j -> roles.candidates[j]).toArray());
  }

  private void notePatterns(String flag, List<String> patterns, List<String> names) {
    patterns.stream()
        .filter(pattern -> names.stream().anyMatch(name -> NamePatterns.matches(pattern, name)))
        .forEach(pattern -> findings.sawName(flag, pattern));
  }

  /** --exclude matches a feature's name, its field's name or path, or an object around it. */
  private Set<String> exclusions(Fields fields, FieldRoles roles, List<String> names) {
    Set<String> excluded = new HashSet<>();
    for (String unwanted : options.exclude()) {
      boolean exact = names.contains(unwanted);
      for (int j = 0; j < names.size(); j++) {
        int source = roles.candidates[j];
        String name = names.get(j);
        if (exact
            ? name.equals(unwanted)
            : covers(unwanted, name)
                || (!longForm
                    && (covers(unwanted, roles.ownName(source))
                        || covers(unwanted, roles.paths().get(source))))) {
          excluded.add(name);
          findings.sawName("--exclude", unwanted);
          leftOut(name, fields, source, true);
        }
      }
      if (roles.paths().stream().anyMatch(path -> covers(unwanted, path))) {
        findings.sawName("--exclude", unwanted);
      }
    }
    return excluded;
  }

  private static boolean covers(String path, String name) {
    return Texts.composed(name).strip().equalsIgnoreCase(Texts.composed(path))
        || Flattener.isInside(name, path)
        || (NamePatterns.isPattern(path) && NamePatterns.matches(path, name));
  }

  /**
   * A whole row has all of --columns; readings that are yet to be assembled have only their own.
   */
  private Selection selectColumns(FieldRoles roles, List<String> names, Set<String> excluded) {
    NameIndex byName = new NameIndex(names);
    NameIndex byPath = new NameIndex(roles.paths());
    Set<Integer> unwanted =
        options.exclude().stream().map(columns::find).collect(Collectors.toSet());
    List<String> chosen = new ArrayList<>();
    IntStream.Builder sources = IntStream.builder();
    for (int c = 0; c < options.columns().size(); c++) {
      String column = options.columns().get(c);
      int named = byName.find(column);
      int source = named >= 0 ? roles.candidates[named] : longForm ? -1 : byPath.find(column);
      if (source >= 0) {
        findings.sawName("--columns", column);
      }
      boolean leftOut =
          unwanted.contains(c)
              || (named >= 0 && excluded.contains(names.get(named)))
              || (source >= 0 && (source == roles.key || source == roles.time));
      if (!leftOut && (source >= 0 || !options.assemblesRows())) {
        chosen.add(column);
        sources.add(source);
      }
    }
    return new Selection(List.copyOf(chosen), sources.build().toArray());
  }

  private void leftOut(String name, Fields fields, int source, boolean excluded) {
    findings.leftOut(
        new Findings.LeftOut(
            name, fields.names().get(source), fields.kind(source), fields.text(source), excluded));
  }
}
