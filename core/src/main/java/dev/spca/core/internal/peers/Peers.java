package dev.spca.core.internal.peers;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the keys that are unlike their peers. Each feature's mean, the logarithm of its deviation,
 * and its row of the projection matrix are held against the median over the peers, in units of
 * their median absolute deviation. Keys are peers if they have the same features and as many
 * components, and their names differ only in digits; those with too few such peers are compared
 * with each other.
 */
public final class Peers {
  public static final int FEWEST = 8;

  /** In robust standard deviations. */
  private static final double UNLIKE = 8;

  /**
   * The least deviations: of a mean, as a share of the feature's own; of a logarithm; and of a row.
   */
  private static final double LEAST_SHIFT = 0.1;

  private static final double LEAST_RATIO = 0.05;
  private static final double LEAST_TURN = 0.03;

  /** The median projection is that of so many peers at most. */
  private static final int SAMPLED = 51;

  private static final double MAD_TO_DEVIATION = 1.4826;

  /**
   * How one key lies to its peers.
   *
   * @param distance that of its furthest feature, in robust standard deviations
   * @param culprits the furthest features, with their distances
   * @param how the way in which the first of those differs
   */
  public record Standing(
      String key,
      boolean unlike,
      double distance,
      Map<String, Double> culprits,
      String how,
      int peers) {}

  private record Kind(List<String> features, int components, String stem) {}

  private Peers() {}

  /** The keys that have peers enough, the least like them first. */
  public static List<Standing> compare(Collection<Profile> profiles) {
    Map<Kind, List<Profile>> kinds =
        group(
            profiles.stream().map(Profile::sorted),
            profile -> profile.key().replaceAll("\\d+", "#"));
    Stream<Profile> rest =
        kinds.values().stream().filter(kind -> kind.size() < FEWEST).flatMap(List::stream);
    return Stream.concat(kinds.values().stream(), group(rest, profile -> "").values().stream())
        .filter(kind -> kind.size() >= FEWEST)
        .flatMap(Peers::standings)
        .sorted(
            Comparator.comparingDouble(Standing::distance).reversed().thenComparing(Standing::key))
        .toList();
  }

  private static Map<Kind, List<Profile>> group(
      Stream<Profile> profiles, Function<Profile, String> stem) {
    return profiles
        .sorted(Comparator.comparing(Profile::key))
        .collect(
            Collectors.groupingBy(
                profile ->
                    new Kind(profile.features(), profile.basis().columns(), stem.apply(profile))));
  }

  private static Stream<Standing> standings(List<Profile> peers) {
    int size = peers.get(0).features().size();
    Matrix usual = medianProjection(peers);
    List<double[]> turns = peers.stream().map(peer -> rowDistances(peer.basis(), usual)).toList();
    double[][] shifts = new double[size][];
    double[][] ratios = new double[size][];
    double[][] turned = new double[size][];
    for (int j = 0; j < size; j++) {
      int feature = j;
      double[] deviations =
          peers.stream().mapToDouble(peer -> peer.deviations()[feature]).toArray();
      double deviation =
          Math.max(Vectors.median(deviations.clone()), 0.01 * Vectors.max(deviations))
              + Double.MIN_NORMAL;
      shifts[j] =
          scores(
              peers.stream().mapToDouble(peer -> peer.centres()[feature]).toArray(),
              LEAST_SHIFT * deviation);
      ratios[j] =
          scores(
              Arrays.stream(deviations).map(own -> Math.log(own + 0.01 * deviation)).toArray(),
              LEAST_RATIO);
      turned[j] = scores(turns.stream().mapToDouble(rows -> rows[feature]).toArray(), LEAST_TURN);
    }
    return IntStream.range(0, peers.size())
        .mapToObj(i -> standing(peers, i, shifts, ratios, turned));
  }

  private static Standing standing(
      List<Profile> peers, int i, double[][] shifts, double[][] ratios, double[][] turned) {
    double[] distances = new double[shifts.length];
    Arrays.setAll(
        distances,
        j ->
            Math.max(Math.max(Math.abs(shifts[j][i]), Math.abs(ratios[j][i])), turned[j][i])
                + Double.MIN_NORMAL);
    int[] furthest = Vectors.largest(distances, 3);
    int first = furthest[0];
    Map<String, Double> culprits = new LinkedHashMap<>();
    Arrays.stream(furthest)
        .filter(j -> distances[j] >= distances[first] / 2)
        .forEachOrdered(j -> culprits.put(peers.get(i).features().get(j), distances[j]));
    return new Standing(
        peers.get(i).key(),
        distances[first] > UNLIKE,
        distances[first],
        culprits,
        how(shifts[first][i], ratios[first][i], turned[first][i]),
        peers.size() - 1);
  }

  private static String how(double shift, double ratio, double turn) {
    if (turn > Math.max(Math.abs(shift), Math.abs(ratio))) {
      return "moves with other features";
    }
    if (Math.abs(shift) >= Math.abs(ratio)) {
      return shift > 0 ? "is higher" : "is lower";
    }
    return ratio > 0 ? "varies more" : "varies less";
  }

  /**
   * Each value's distance from the median, in robust standard deviations of at least {@code least}.
   */
  private static double[] scores(double[] values, double least) {
    double median = Vectors.median(values.clone());
    double spread =
        MAD_TO_DEVIATION
            * Vectors.median(
                Arrays.stream(values).map(value -> Math.abs(value - median)).toArray());
    return Arrays.stream(values)
        .map(value -> Vectors.clip((value - median) / Math.max(least, spread), 1e9))
        .toArray();
  }

  private static Matrix medianProjection(List<Profile> peers) {
    int count = Math.min(SAMPLED, peers.size());
    List<Matrix> rows =
        IntStream.range(0, count)
            .mapToObj(i -> peers.get((int) ((long) i * peers.size() / count)).basis().transpose())
            .toList();
    int size = rows.get(0).columns();
    int rank = rows.get(0).rows();
    return Matrix.of(
        size,
        size,
        (a, b) ->
            Vectors.median(
                rows.stream()
                    .mapToDouble(
                        own -> Vectors.dot(own.data(), a * rank, own.data(), b * rank, rank))
                    .toArray()));
  }

  /** For each feature, ‖VVᵀ − M‖ over its row, which is ‖v‖² − 2v·(MV) + ‖m‖² under a root. */
  private static double[] rowDistances(Matrix basis, Matrix usual) {
    Matrix product = usual.times(basis);
    int size = basis.rows();
    double[] distances = new double[size];
    for (int j = 0; j < size; j++) {
      double squared = Vectors.dot(usual.data(), j * size, usual.data(), j * size, size);
      for (int k = 0; k < basis.columns(); k++) {
        squared += basis.get(j, k) * (basis.get(j, k) - 2 * product.get(j, k));
      }
      distances[j] = Math.sqrt(Math.max(0, squared));
    }
    return distances;
  }
}
