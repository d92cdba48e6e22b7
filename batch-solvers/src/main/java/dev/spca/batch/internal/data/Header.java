package dev.spca.batch.internal.data;

import static dev.spca.batch.internal.protocol.Merge.Rule.FIRST;

import dev.spca.batch.internal.protocol.Merge;
import dev.spca.core.InvalidInputException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The columns of a shard.
 *
 * @param source the name by which messages call the shard, such as its file's
 * @param split for CCA, how many of the columns are x's, the rest being y's; otherwise 0
 */
public record Header(
    @Merge(FIRST) String source, @Merge(FIRST) List<String> features, @Merge(FIRST) int split) {
  public Header {
    features = List.copyOf(features);
    for (List<String> side : sides(features, split)) {
      Set<String> seen = new HashSet<>();
      for (String name : side) {
        if (!seen.add(name)) {
          throw new InvalidInputException(
              "%s has two columns named %s; rename one".formatted(source, name));
        }
      }
    }
  }

  /** For CCA, whose rows are x's values followed by y's. */
  public static Header paired(String source, List<String> x, List<String> y) {
    return new Header(source, Stream.concat(x.stream(), y.stream()).toList(), x.size());
  }

  /**
   * Where each of the agreed columns stands among these.
   *
   * @throws InvalidInputException if either has a column that the other lacks
   */
  public int[] placesOf(Header agreed) {
    List<List<String>> own = sides(features, split);
    List<List<String>> wanted = sides(agreed.features, agreed.split);
    return IntStream.concat(
            match(own.get(0), wanted.get(0), agreed.source),
            match(own.get(1), wanted.get(1), agreed.source).map(place -> split + place))
        .toArray();
  }

  private IntStream match(List<String> own, List<String> wanted, String other) {
    Map<String, Integer> unused = new LinkedHashMap<>();
    own.forEach(name -> unused.put(name, unused.size()));
    IntStream.Builder places = IntStream.builder();
    for (String name : wanted) {
      Integer place = unused.remove(name);
      if (place == null) {
        throw lacking(source, name, other);
      }
      places.add(place);
    }
    if (!unused.isEmpty()) {
      throw lacking(other, unused.keySet().iterator().next(), source);
    }
    return places.build();
  }

  private static InvalidInputException lacking(String without, String column, String with) {
    return new InvalidInputException(
        "%s has no column %s, which %s has; every site needs the same columns, so rename it or leave it out with --exclude"
            .formatted(without, column, with));
  }

  private static List<List<String>> sides(List<String> features, int split) {
    return List.of(features.subList(0, split), features.subList(split, features.size()));
  }
}
