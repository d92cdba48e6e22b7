package dev.spca.core.internal.online;

import java.util.Objects;

/**
 * When a stream's models are due, and how much work each gets. It all follows from the count of
 * rows.
 */
record ModelSchedule(Settings settings) {
  /** The first model of a young stream; then one each time its rows have doubled. */
  private static final long FIRST_MODEL = 32;

  private static final long EARLY_ITERATIONS = 100;

  /** The iterations of a solve whose answer the components hardly depend on. */
  private static final long BRIEF_ITERATIONS = 8;

  /** A model is searched for anew each time the rows' weight has grown by this factor. */
  private static final double SEARCH_GROWTH = 1.5;

  /** The next row count after {@code rows} at which a model is due. */
  long next(long rows) {
    long from = Math.max(rows, settings.fewestRows() - 1);
    long regular = (from / period() + 1) * period();
    long early = Math.max(FIRST_MODEL, 2 * Long.highestOneBit(from));
    return early < period() ? early : regular;
  }

  /**
   * The settings for the model that is due at so many rows. An early model is soon replaced, so its
   * solve stops short; most of all with fewer rows than features, when the problem is mostly noise.
   * But with far fewer the dense axes are a poor start, and the solver's answer is needed.
   */
  Settings whenDue(long rows, int features) {
    if (rows >= period()) {
      return settings;
    }
    boolean refined = settings.sparsity().startsFromDenseAxes();
    // The usual r-norm term would cost a quarter of so short a solve, and move it far less than its
    // gap.
    boolean needless =
        refined
            && Objects.equals(settings.solving().rNormWeight(), Settings.R_NORM_WEIGHT.fallback());
    ModelSchedule early =
        needless ? settings.with(settings.solving().withoutRNorm()).models() : this;
    if (refined && 2 * rows >= features) {
      return early.withBriefSolve();
    }
    return early.withAtMost(
        rows < features ? Math.min(EARLY_ITERATIONS, rows / 2) : EARLY_ITERATIONS);
  }

  Settings withBriefSolve() {
    return withAtMost(BRIEF_ITERATIONS);
  }

  /**
   * The settings for an estimate in a pause. No other may follow it, so it gets five times the
   * iterations and twice the working set.
   */
  Settings whenIdle() {
    return withMore(5);
  }

  /** The same at the end of the rows, with the iterations that dense real tables need. */
  Settings atTheEnd() {
    return withMore(15);
  }

  /** Whether the solves are as short as those of a young model, which is soon replaced. */
  boolean hasShortSolves() {
    return settings.solving().maxIterations() <= EARLY_ITERATIONS;
  }

  /**
   * Whether the model that is due at so many rows may be the last one refined, because few of the
   * rows are new since the last search.
   */
  boolean mayFollow(long rows) {
    return settings.sparsity().startsFromDenseAxes()
        && settings.sparsity().hasShareToKeep()
        && rows > period()
        && searchesBy(rows) == searchesBy(rows - period());
  }

  /** Whether the model that is due at so many rows may repeat one that was fitted at fewer. */
  boolean mayRepeat(long rows, long fittedRows) {
    return mayFollow(rows)
        && -Math.expm1(logWeight(fittedRows) - logWeight(rows)) < settings.schedule().refitShare();
  }

  private long period() {
    return settings.schedule().emitEvery();
  }

  private long searchesBy(long rows) {
    return (long) (logWeight(rows) / Math.log(SEARCH_GROWTH));
  }

  /** The logarithm of the rows' total weight, in which the first row weighs 1. */
  private double logWeight(long rows) {
    double rate = Math.log(2) / settings.schedule().halfLife();
    return rate == 0
        ? Math.log((double) rows)
        : rate * rows + Math.log(-Math.expm1(-rate * rows) / rate);
  }

  private Settings withAtMost(long iterations) {
    Settings.Solving solving = settings.solving();
    return withLimits(Math.min(solving.maxIterations(), iterations), solving.workingSet());
  }

  private Settings withMore(long factor) {
    Settings.Solving solving = settings.solving();
    return withLimits(factor * solving.maxIterations(), 2L * solving.workingSet());
  }

  private Settings withLimits(long iterations, long workingSet) {
    return settings.with(
        new Settings.Solving(
            settings.solving().rNormWeight(),
            settings.solving().tolerance(),
            (int) Math.min(Integer.MAX_VALUE, iterations),
            (int) Math.min(Integer.MAX_VALUE, workingSet)));
  }
}
