package dev.spca.testkit.internal.problems;

import dev.spca.core.SparseModel;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Sparse rows of names, such as the items of a basket. Each row has a few of very many rare names,
 * and now and then most names of a planted group.
 */
public final class Baskets implements Supplier<Map<String, Double>> {
  private static final int GROUP_SIZE = 6;

  private final int groups;
  private final int names;
  private final int perRow;
  private final RandomGenerator random;

  /** A row has {@code perRow} of {@code names} rare names. */
  public Baskets(int groups, int names, int perRow, long seed) {
    this.groups = groups;
    this.names = names;
    this.perRow = perRow;
    random = new SplittableRandom(seed);
  }

  /** The planted groups, the commonest first. */
  public List<Set<String>> groups() {
    return IntStream.range(0, groups).mapToObj(group -> Set.copyOf(members(group))).toList();
  }

  private static List<String> members(int group) {
    return IntStream.range(0, GROUP_SIZE)
        .mapToObj(j -> "group" + (group + 1) + "-" + (j + 1))
        .toList();
  }

  @Override
  public Map<String, Double> get() {
    Map<String, Double> row = new LinkedHashMap<>();
    for (int group = 0; group < groups; group++) {
      if (random.nextDouble() < 0.3 / (1 + group)) {
        members(group).stream()
            .filter(name -> random.nextDouble() < 0.9)
            .forEach(name -> row.put(name, 1.0));
      }
    }
    random.ints(perRow, 0, names).forEach(item -> row.put("item" + item, 1.0));
    return row;
  }

  public List<Map<String, Double>> take(int count) {
    return Stream.generate(this).limit(count).toList();
  }

  /** A row as a JSON object. */
  public static String json(Map<String, Double> row) {
    return row.entrySet().stream()
        .map(entry -> "\"" + entry.getKey() + "\":" + entry.getValue().longValue())
        .collect(Collectors.joining(",", "{", "}"));
  }

  /** The names in each of a model's components. */
  public static List<Set<String>> supports(SparseModel model) {
    return model.components().stream().map(each -> Set.copyOf(each.loadings().keySet())).toList();
  }
}
