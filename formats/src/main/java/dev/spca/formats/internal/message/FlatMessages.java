package dev.spca.formats.internal.message;

import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.BoundedCache;
import dev.spca.formats.internal.cells.CellKind;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.input.LeftOutFields;
import dev.spca.formats.internal.input.LocalClock;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.FieldMapping;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Limits;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.RawSample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.Selection;
import dev.spca.formats.internal.survey.ColumnSurvey;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Applies the flags to messages that have no nested objects. It keeps what it has worked out for
 * each list of names, but only to save time: a message is read the same whatever came before it.
 */
final class FlatMessages {
  /** What decides the features' names. */
  private record Naming(FieldMapping mapping, String prefix) {}

  private final SampleOptions options;
  private final FieldOptions flags;
  private final @Nullable String keyField;
  private final DecodingReport report;
  private final MissingCodes missing;
  private final BoundedCache<List<String>, FieldMapping> mappings = new BoundedCache<>();
  private final BoundedCache<Naming, Selection> selections = new BoundedCache<>();
  private @Nullable FieldMapping last;

  FlatMessages(SampleOptions options, @Nullable String keyField, DecodingReport report) {
    this.options = options;
    this.keyField = keyField;
    this.report = report;
    flags = options.fields();
    missing = new MissingCodes(flags.missing());
  }

  /**
   * A sample, raw if its key has to finish it, or a rejection; null for a reading that is not asked
   * for.
   */
  @Nullable Parsed read(Flattener.Flat flat, Envelope given) {
    Fields fields = flat.fields();
    Envelope envelope = given;
    try {
      FieldMapping mapping = mappingOf(flat);
      if (keyField != null) {
        envelope = envelope.withKey(key(fields, mapping, keyField));
      }
      String date = null;
      if (flags.time() != null) {
        String text = timeText(fields, mapping, flags.time());
        date = needsItsKey(text, fields.kind(mapping.time())) ? text : null;
        envelope = date == null ? envelope.withTime(time(text, flags.time())) : envelope;
      }
      requireCandidates(fields, mapping);
      Selection features = withoutLabels(featuresOf(fields, mapping), fields);
      if (features.sources().length == 0
          && mapping.candidates().length > 0
          && options.assemblesRows()) {
        return null;
      }
      return read(features, flat, envelope, date);
    } catch (BadMessage e) {
      return e.rejecting(envelope);
    }
  }

  private Parsed read(
      Selection features, Flattener.Flat flat, Envelope envelope, @Nullable String date) {
    Fields fields = flat.fields();
    boolean askedFor = flags.valuesFrom() != null || !options.columns().isEmpty();
    Cells values =
        missing.applyTo(
            askedFor && !fields.isPlain()
                ? new RereadCells(fields, fields::numberAskedFor)
                : fields);
    boolean positional = flat.positional() && !options.assemblesRows();
    List<RawSample.Cell> cells =
        fields.isPlain() ? List.of() : unusualCells(features, fields, values);
    if (date == null && cells.isEmpty()) {
      return (positional ? features.unnamedIfPositional() : features)
          .read(values, envelope, options);
    }
    double[] numbers =
        Arrays.stream(features.sources())
            .mapToDouble(field -> field < 0 ? Double.NaN : values.number(field))
            .toArray();
    return features.present().sources().length == 0
        ? features.read(values, envelope, options)
        : RawSample.of(
            envelope,
            List.of(
                new RawSample.Part(
                    features.names(), numbers, cells, positional, envelope.time(), date)));
  }

  /** The features' values that are neither plain numbers nor missing. */
  private List<RawSample.Cell> unusualCells(Selection features, Fields fields, Cells values) {
    List<RawSample.Cell> cells = new ArrayList<>();
    for (int j = 0; j < features.sources().length; j++) {
      int field = features.sources()[j];
      CellKind kind =
          field < 0 || Double.isNaN(values.number(field)) ? CellKind.MISSING : fields.kind(field);
      boolean plain =
          kind == CellKind.NUMBER
              || kind == CellKind.MISSING
              || (kind == CellKind.BOOLEAN && flags.valuesFrom() != null);
      if (!plain && (options.columns().isEmpty() || !Cells.usable(values.number(field)))) {
        cells.add(new RawSample.Cell(j, kind, fields.names().get(field), fields.text(field)));
      }
    }
    return cells;
  }

  private Selection withoutLabels(Selection features, Fields fields) {
    if (!options.columns().isEmpty() || fields.count(CellKind.LABEL) == 0) {
      return features;
    }
    int[] sources = features.sources();
    for (int j = 0; j < sources.length; j++) {
      if (fields.kind(sources[j]) == CellKind.LABEL) {
        leftOut(features.names().get(j), fields, sources[j], false);
      }
    }
    return features.retain(j -> fields.kind(sources[j]) != CellKind.LABEL);
  }

  private FieldMapping mappingOf(Flattener.Flat flat) throws BadMessage {
    List<String> paths = flat.fields().names();
    FieldMapping mapping =
        last != null && last.describes(paths, flat.elementPath()) ? last : mappings.get(paths);
    if (mapping == null
        || (!mapping.equals(last) && !mapping.describes(paths, flat.elementPath()))) {
      requireDistinct(flat.fields());
      mapping = new FieldMapping(paths, flat.elementPath(), keyField, options);
      mappings.put(mapping.paths(), mapping, weight(paths));
      report.sawPaths(paths);
    }
    last = mapping;
    return mapping;
  }

  /** Line protocol lets a tag and a field share a name. */
  private static void requireDistinct(Fields fields) throws BadMessage {
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < fields.size(); i++) {
      String name = fields.names().get(i);
      Limits.requireName(name);
      if (fields.kind(i) != CellKind.LABEL && !seen.add(name)) {
        throw BadMessage.malformed("the field " + Texts.quote(name) + " appears twice");
      }
    }
  }

  private Selection featuresOf(Fields fields, FieldMapping mapping) throws BadMessage {
    Naming naming = new Naming(mapping, prefix(fields, mapping));
    Selection features = selections.get(naming);
    if (features == null) {
      List<String> names = new ArrayList<>();
      for (int field : mapping.candidates()) {
        names.add(mapping.name(field, naming.prefix));
        Limits.requireName(names.get(names.size() - 1));
      }
      features = mapping.features(naming.prefix, field -> true);
      // A whole row has all of --columns; readings that are yet to be assembled have only their
      // own.
      features = options.assemblesRows() ? features.present() : features;
      selections.put(naming, features, weight(mapping.paths()) + weight(names));
      report(fields, mapping, names, features);
    }
    return features;
  }

  private void report(Fields fields, FieldMapping mapping, List<String> names, Selection features) {
    report.saw(mapping, names, features);
    BitSet used = new BitSet();
    Arrays.stream(features.present().sources()).forEach(used::set);
    for (int j = 0; j < names.size() && flags.valuesFrom() == null; j++) {
      int field = mapping.candidates()[j];
      if (!used.get(field)) {
        boolean excluded = options.columns().isEmpty() && options.admits(names.get(j));
        if (excluded || fields.number(field) == Cells.TEXT) {
          leftOut(names.get(j), fields, field, true);
        }
      } else if (options.columns().isEmpty()
          && ColumnSurvey.isTimestamp(names.get(j), fields.number(field))) {
        report.suggest(
            "--time",
            Texts.quote(names.get(j))
                + " is used as a feature, but looks like a timestamp; --time or --exclude leaves it out");
      }
    }
  }

  private void leftOut(String name, Fields fields, int field, boolean excluded) {
    report
        .leftOut()
        .add(
            new LeftOutFields.Field(
                name, fields.names().get(field), fields.kind(field), fields.text(field), excluded));
  }

  private String key(Fields fields, FieldMapping mapping, String field) throws BadMessage {
    if (mapping.key() < 0) {
      throw new BadMessage(RejectionCause.BAD_KEY, mapping.lacks("--key", field));
    }
    return Limits.requireKey(
        fields.child(mapping.key()) == null ? mapping.keyOf(fields) : "", options);
  }

  private static String timeText(Fields fields, FieldMapping mapping, String field)
      throws BadMessage {
    if (mapping.time() < 0) {
      throw BadMessage.malformed(mapping.lacks("--time", field));
    }
    return mapping.timeOf(fields::text);
  }

  /** Whether only the key's earlier times tell what a time means. */
  private boolean needsItsKey(String text, CellKind kind) {
    ZoneId zone = flags.zone();
    return (flags.dateOrder() == Times.DateOrder.UNKNOWN
            && kind == CellKind.TEXT
            && Times.dependsOnOrder(text))
        || (zone != null
            && Times.isLocal(text)
            && LocalClock.comesTwice(Times.parse(text, flags.dateOrder()).orElse(0), zone));
  }

  private long time(String text, String field) throws BadMessage {
    long time =
        Times.parse(text, flags.dateOrder())
            .orElseThrow(
                () -> BadMessage.malformed(Texts.shorten(field) + " " + Times.fault(text)));
    return flags.zone() != null && Times.isLocal(text)
        ? LocalClock.earlier(time, flags.zone())
        : time;
  }

  private void requireCandidates(Fields fields, FieldMapping mapping) throws BadMessage {
    String path = flags.featuresAt();
    int[] candidates = mapping.candidates();
    if (flags.valuesFrom() != null && candidates.length == 0) {
      throw BadMessage.malformed(mapping.lacks("--values-from", flags.valuesFrom()));
    }
    if (path == null
        || flags.valuesFrom() != null
        || (flags.absentIsZero() && candidates.length == 0)) {
      return;
    }
    if (candidates.length == 0) {
      throw BadMessage.malformed(mapping.lacks("--features-at", path));
    }
    if (mapping.paths().get(candidates[0]).length() == path.length()
        && fields.text(candidates[0]).isEmpty()) {
      throw new BadMessage(RejectionCause.WRONG_WIDTH, Texts.quote(path) + " is null");
    }
  }

  private String prefix(Fields fields, FieldMapping mapping) throws BadMessage {
    String prefix = mapping.prefix(fields);
    if (prefix.isEmpty() && flags.valuesFrom() != null) {
      String first = flags.namesFrom().get(0);
      throw BadMessage.malformed(
          mapping.find(first) < 0
              ? mapping.lacks("--names-from", first)
              : "the reading has no name");
    }
    return prefix;
  }

  /** What a list of names counts for in a cache: long names count for several. */
  private static int weight(List<String> names) {
    return names.stream().mapToInt(name -> 1 + name.length() / 64).sum();
  }
}
