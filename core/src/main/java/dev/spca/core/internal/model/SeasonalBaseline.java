package dev.spca.core.internal.model;

import static java.util.Objects.requireNonNull;

import dev.spca.core.InvalidInputException;
import dev.spca.core.Season;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a stream's features usually are at each time of the day or week. The period is cut into
 * slots. Each keeps its means of the last five visits, and its baseline is their median, which one
 * or two faulty days do not move.
 */
public final class SeasonalBaseline {
  public static final Section SECTION = new Section("seasonal baseline", 3);

  private static final int VISITS = 5;

  /** The slots times the features. So many fit in an estimate, and that in a broker's message. */
  private static final int MOST_VALUES = 80_000;

  private static final int[] SLOT_MINUTES = {5, 10, 15, 20, 30, 60, 120, 180, 240, 360, 720, 1440};

  /** A slot in which no row has fallen takes the baseline of one at most so many slots earlier. */
  private static final int BORROWS_FROM = 12;

  private static final long NEVER = Long.MIN_VALUE;

  private final long slotMillis;

  /**
   * For each slot, the means of its last visits, the newest first. No array in it is ever changed.
   */
  private final List<List<double[]>> visits;

  private final boolean fixed;

  /** The slots since the epoch: of the first row, and of the visit that is going on. */
  private long firstVisit = NEVER;

  private long visit = NEVER;
  private double[] means = {};
  private double[] counts = {};

  /** The baseline of the visit that is going on. It is not stored. */
  private double @Nullable [] current;

  private SeasonalBaseline(long slotMillis, List<List<double[]>> visits, boolean fixed) {
    this.slotMillis = slotMillis;
    this.visits = new ArrayList<>(visits);
    this.fixed = fixed;
  }

  /** One without a past, whose slots are the shortest that so many features allow. */
  public static SeasonalBaseline empty(Duration period, int features) {
    int slots = slots(period, features);
    return new SeasonalBaseline(
        period.toMillis() / slots, Collections.nCopies(slots, List.of()), false);
  }

  /** One that starts from a model's. If it is {@code fixed}, rows do not change it. */
  public static SeasonalBaseline of(Season season, boolean fixed) {
    List<List<double[]>> visits =
        Stream.of(season.baseline())
            .map(slot -> slot.length == 0 ? List.<double[]>of() : List.of(slot))
            .toList();
    return new SeasonalBaseline(season.period().toMillis() / visits.size(), visits, fixed);
  }

  private static int slots(Duration period, int features) {
    return Arrays.stream(SLOT_MINUTES)
        .map(minutes -> (int) period.toMinutes() / minutes)
        .filter(slots -> (long) slots * features <= MOST_VALUES)
        .findFirst()
        .orElse((int) period.toDays());
  }

  /** Roughly the most heap that one takes. */
  public static long mostBytes(Duration period, int features) {
    return period.isZero() ? 0 : slots(period, features) * (40 + VISITS * (24 + 8L * features));
  }

  /**
   * Notes a row, and returns it less its baseline; null if its time has no past yet. A late row is
   * adjusted, but not noted.
   *
   * @throws InvalidInputException if the row has no time
   */
  public @Nullable Row adjust(Row row) {
    if (row.time() == Row.NO_TIME) {
      throw new InvalidInputException("a season needs each row's time");
    }
    long own = Math.floorDiv(row.time(), slotMillis);
    if (own > visit || own < visit - visits.size()) { // the second follows a row that was misdated
      beginVisit(own);
    }
    if (own == visit) {
      note(row.values());
      current = current == null ? baselineOf(own) : current;
    }
    double[] baseline = own == visit ? requireNonNull(current) : baselineOf(own);
    double[] adjusted = new double[row.values().length];
    Arrays.setAll(adjusted, j -> j < baseline.length ? row.values()[j] - baseline[j] : Double.NaN);
    return baseline.length == 0 ? null : row.with(adjusted, null);
  }

  private void note(double[] values) {
    if (means.length < values.length) {
      means = Vectors.gather(means, IntStream.range(0, values.length).toArray(), Double.NaN);
      counts = Arrays.copyOf(counts, values.length);
    }
    for (int j = 0; j < values.length; j++) {
      if (!Double.isNaN(values[j])) {
        means[j] = ++counts[j] == 1 ? values[j] : means[j] + (values[j] - means[j]) / counts[j];
      }
    }
  }

  private void beginVisit(long next) {
    if (visit != NEVER && !fixed) {
      int slot = Math.floorMod(visit, visits.size());
      visits.set(
          slot, Stream.concat(Stream.of(means), visits.get(slot).stream()).limit(VISITS).toList());
    }
    firstVisit = firstVisit == NEVER ? next : Math.min(firstVisit, next);
    visit = next;
    means = new double[0];
    counts = new double[0];
    current = null;
  }

  /** No values if the slot has no past, and NaN for a feature that has none there. */
  private double[] baselineOf(long time) {
    int reach = !fixed && visit - firstVisit >= visits.size() ? BORROWS_FROM : 0;
    for (int back = 0; back <= reach; back++) {
      List<double[]> past = visits.get(Math.floorMod(time - back, visits.size()));
      if (!past.isEmpty()) {
        return IntStream.range(0, past.get(0).length).mapToDouble(j -> median(past, j)).toArray();
      }
    }
    return new double[0];
  }

  private static double median(List<double[]> past, int feature) {
    double[] known =
        past.stream()
            .mapToDouble(each -> feature < each.length ? each[feature] : Double.NaN)
            .filter(Double::isFinite)
            .toArray();
    return known.length == 0 ? Double.NaN : Vectors.median(known);
  }

  /** The baseline of a model's features, each to a hundredth of what the model cannot explain. */
  public Season toSeason(SparseModel model) {
    double[] variances = model.detector().variances();
    double[] scale = model.scale();
    double[][] table = new double[visits.size()][];
    for (int slot = 0; slot < table.length; slot++) {
      double[] exact = baselineOf(slot);
      table[slot] = new double[exact.length == 0 ? 0 : scale.length];
      Arrays.setAll(
          table[slot],
          j ->
              j < exact.length
                  ? rounded(exact[j], 0.01 * scale[j] * Math.sqrt(variances[j]))
                  : Double.NaN);
    }
    return new Season(Duration.ofMillis(slotMillis * visits.size()), table);
  }

  private static double rounded(double value, double step) {
    int places = (int) -Math.floor(Math.log10(step));
    return step > 0 && Double.isFinite(step) && Double.isFinite(value)
        ? BigDecimal.valueOf(value).setScale(places, RoundingMode.HALF_EVEN).doubleValue()
        : value;
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    long periods = visit == NEVER ? 0 : Math.min(VISITS, 1 + (visit - firstVisit) / visits.size());
    return visits.size() * (40 + periods * (24 + 8L * means.length));
  }

  public SeasonalBaseline copy() {
    SeasonalBaseline copy = new SeasonalBaseline(slotMillis, visits, fixed);
    copy.firstVisit = firstVisit;
    copy.visit = visit;
    copy.means = means.clone();
    copy.counts = counts.clone();
    return copy;
  }

  /**
   * {@code slotMillis · slots · (visits · means[]…)… · fixed · firstVisit · visit · means[] ·
   * counts[]}
   */
  public void writeTo(StateWriter out) {
    out.count(slotMillis).integer(visits.size());
    for (List<double[]> past : visits) {
      out.integer(past.size());
      past.forEach(out::doubles);
    }
    out.flag(fixed).count(firstVisit).count(visit).doubles(means).doubles(counts);
  }

  public static SeasonalBaseline readFrom(StateReader in) {
    SeasonalBaseline baseline =
        new SeasonalBaseline(in.count(), in.list(() -> in.list(in::doubles)), in.flag());
    baseline.firstVisit = in.count();
    baseline.visit = in.count();
    baseline.means = in.doubles();
    baseline.counts = in.doubles();
    return baseline;
  }
}
