package dev.spca.cli.internal.inspect;

import static java.util.Objects.requireNonNull;

import dev.spca.cli.internal.summary.ModelTable;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.survey.FlagAdvisor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Proposes --missing, --counters and --standardize, from each feature's first values. */
final class ValueAdvice {
  /** Beside a feature that varies so many times as much, another hardly counts. */
  private static final double UNEVEN = 5;

  private static final String CONVENTION = "*_total";
  private static final int MOST_CODES = 4;

  private final Map<String, double[]> columns = new LinkedHashMap<>();
  private final FieldOptions given;

  /** {@code samples} are the rows or the readings of one key. */
  ValueAdvice(List<Sample> samples, FieldOptions given) {
    this.given = given;
    Map<String, DoubleStream.Builder> values = new LinkedHashMap<>();
    for (Sample sample : samples) {
      List<String> names = sample.namesOrPositions();
      for (int j = 0; j < names.size(); j++) {
        values
            .computeIfAbsent(names.get(j), first -> DoubleStream.builder())
            .add(sample.values()[j]);
      }
    }
    values.forEach(
        (name, its) -> columns.put(name, its.build().filter(Double::isFinite).toArray()));
  }

  /** Each is judged on the values as the ones before it leave them. */
  List<Proposal> proposals() {
    return Stream.of(missing(), counters(), standardize()).flatMap(Optional::stream).toList();
  }

  private Optional<FlagAdvisor.Finding> finding(String flag) {
    return FlagAdvisor.survey(columns).stream()
        .filter(each -> each.flag().equals(flag))
        .findFirst();
  }

  private Optional<Proposal> missing() {
    List<String> codes = new ArrayList<>();
    Set<String> features = new LinkedHashSet<>();
    for (var found = finding("--missing");
        found.isPresent() && codes.size() < MOST_CODES;
        found = finding("--missing")) {
      codes.addAll(found.get().values());
      features.addAll(found.get().features());
      Set<Double> numbers = codes.stream().map(Double::valueOf).collect(Collectors.toSet());
      columns.replaceAll(
          (name, values) ->
              Arrays.stream(values).filter(value -> !numbers.contains(value)).toArray());
    }
    String reason = "these lie far from the other values of " + Texts.list(List.copyOf(features));
    return codes.isEmpty()
        ? Optional.empty()
        : Optional.of(Proposal.of("--missing", codes, reason));
  }

  private Optional<Proposal> counters() {
    List<String> rising =
        finding("--counters").map(FlagAdvisor.Finding::values).orElse(List.of()).stream()
            .filter(name -> !given.isCounter(name))
            .toList();
    List<String> named =
        columns.keySet().stream().filter(name -> NamePatterns.matches(CONVENTION, name)).toList();
    boolean byName =
        rising.stream().anyMatch(named::contains)
            && named.stream().allMatch(name -> rising.contains(name) || seldomFalls(name));
    List<String> flagged =
        Stream.concat(
                Stream.of(CONVENTION).filter(pattern -> byName),
                rising.stream().filter(name -> !byName || !named.contains(name)))
            .toList();
    columns.replaceAll(
        (name, values) ->
            given.isCounter(name) || NamePatterns.anyMatches(flagged, name)
                ? rises(values)
                : values);
    return rising.isEmpty()
        ? Optional.empty()
        : Optional.of(
            Proposal.of("--counters", flagged, "these never fall: " + Texts.list(rising)));
  }

  private boolean seldomFalls(String name) {
    double[] values = requireNonNull(columns.get(name));
    return rises(values).length >= 0.98 * (values.length - 1);
  }

  private static double[] rises(double[] values) {
    return IntStream.range(1, values.length)
        .mapToDouble(i -> values[i] - values[i - 1])
        .filter(rise -> rise >= 0)
        .toArray();
  }

  private Optional<Proposal> standardize() {
    Map<String, Double> deviations = new LinkedHashMap<>();
    columns.forEach((name, values) -> deviations.put(name, deviation(values)));
    deviations.values().removeIf(deviation -> !(deviation > 0));
    if (deviations.isEmpty()) {
      return Optional.empty();
    }
    Map.Entry<String, Double> most =
        Collections.max(deviations.entrySet(), Map.Entry.comparingByValue());
    Map.Entry<String, Double> least =
        Collections.min(deviations.entrySet(), Map.Entry.comparingByValue());
    double ratio = most.getValue() / least.getValue();
    String reason =
        ModelTable.format(
            "%s varies %,.0f times as much as %s",
            Texts.quote(most.getKey()), ratio, Texts.quote(least.getKey()));
    return ratio < UNEVEN
        ? Optional.empty()
        : Optional.of(new Proposal(List.of("--standardize"), reason));
  }

  private static double deviation(double[] values) {
    double first = values.length == 0 ? 0 : values[0];
    double mean = Arrays.stream(values).map(value -> value - first).average().orElse(0);
    return Math.sqrt(
        Arrays.stream(values).map(value -> Math.pow(value - first - mean, 2)).average().orElse(0));
  }
}
