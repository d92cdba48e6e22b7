package dev.spca.batch.internal.fit;

import dev.spca.batch.internal.data.Header;
import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.data.Scaling;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.data.SiteData;
import dev.spca.batch.internal.data.Sums;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Solver;
import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A site's side of each {@link Stage}. */
final class FitSite implements Site {
  private final Fit fit;
  private final Solver solver;
  private final int index;
  private final Shard whole;

  /** The rows that are fitted: the whole ones, unless they have been narrowed. */
  private Shard shard;

  private Screening.@Nullable Narrowing narrowing;
  private int[] columns = {};

  /** What is subtracted from each row, if the fit centres by site. */
  private double @Nullable [] offsets;

  private @Nullable Scaling scaling;
  private @Nullable SiteData data;
  private @Nullable LocalCovariance covariance;
  private @Nullable Site solving;

  FitSite(Fit fit, Solver solver, int index, Shard shard) {
    this.fit = fit;
    this.solver = solver;
    this.index = index;
    this.shard = shard;
    whole = shard;
  }

  @Override
  public Reply step(Message broadcast, List<Message> inbox) {
    Stage.Broadcast request = broadcast.as(Stage.Broadcast.class);
    Message content = request.content();
    return switch (request.stage()) {
      case COLUMNS -> shard.size() == 0 ? Reply.NONE : Reply.of(shard.header());
      case SCREEN ->
          whole.size() == 0
              ? Reply.NONE
              : Reply.of(Screening.sketch(whole, content.as(Screening.Request.class), fit));
      case NARROW -> {
        narrow(content.as(Screening.Narrowing.class));
        yield shard.size() == 0 ? Reply.NONE : Reply.of(shard.header());
      }
      case UNTRACKED -> Reply.of(Screening.tally(content.as(SparseModel.class), whole));
      case MEANS -> Reply.of(match(content.as(Header.class)));
      case DEVIATIONS -> Reply.of(data().sumsAbout(content.as(Stage.Reference.class).means()));
      case ALIGN -> {
        double[] means = content.as(Stage.Reference.class).means();
        offsets = SiteData.of(shard, columns, null).sumsAbout(means).meanDeviations();
        data = null;
        yield Reply.of(data().sumsAbout(means));
      }
      case BEGIN -> {
        Stage.Begin begin = content.as(Stage.Begin.class);
        scaling = begin.scaling();
        yield solving().step(begin.broadcast(), inbox);
      }
      case SOLVE -> solving().step(content, inbox);
      case LIMITS -> {
        SparseModel model = content.as(SparseModel.class);
        yield withShifts(model, AlarmLimits.tally(model, data().rows()));
      }
      case FOLDS ->
          Reply.of(new Folds(content.as(SparseModel.class)).products(data().rows(), shard.size()));
      case HELD_OUT -> {
        Folds.Refits refits = content.as(Folds.Refits.class);
        yield withShifts(refits.model(), AlarmLimits.tally(refits, data().rows(), shard.size()));
      }
    };
  }

  private void narrow(Screening.Narrowing chosen) {
    narrowing = chosen;
    shard = whole.narrowed(chosen.features(), chosen.transform());
  }

  private Reply withShifts(SparseModel model, AlarmLimits.Tally tally) {
    Message shifts =
        fit.sites() == 1
            ? Message.EMPTY
            : Message.of(SiteShifts.of(model, data().sumsAbout(model.center())));
    return new Reply(Message.combine(Message.of(tally), shifts), Optional.empty());
  }

  /** How many features are fitted. */
  int width() {
    return shard.header().features().size();
  }

  boolean isNarrowed() {
    return narrowing != null;
  }

  private Stage.Matched match(Header agreed) {
    boolean empty = shard.size() == 0;
    boolean tiny = !empty && shard.size() <= fit.settings().components();
    Optional<String> source = Optional.of(shard.header().source());
    Optional<String> refusal = Optional.empty();
    Optional<Sums> sums = Optional.empty();
    try {
      columns = empty ? new int[agreed.features().size()] : shard.header().placesOf(agreed);
      sums = Optional.of(data().sumsAbout(new double[columns.length]));
    } catch (InvalidInputException e) {
      refusal = Optional.of(String.valueOf(e.getMessage()));
    }
    return new Stage.Matched(
        refusal, empty ? 1 : 0, source.filter(name -> empty), source.filter(name -> tiny), sums);
  }

  private SiteData data() {
    if (data == null) {
      data =
          offsets != null
              ? SiteData.less(offsets, shard, columns)
              : SiteData.of(shard, columns, fit.settings().input().covarianceRows());
    }
    return data;
  }

  private Site solving() {
    if (solving == null) {
      Problem problem = Problem.of(fit.settings(), fit.sites(), Objects.requireNonNull(scaling));
      covariance = data().covariance(problem.scaling());
      solving = solver.site(problem, index, covariance);
    }
    return solving;
  }

  private record State(
      int checksum,
      int[] columns,
      Optional<Scaling> scaling,
      Message solver,
      Optional<Screening.Narrowing> narrowing,
      Optional<double[]> offsets) {}

  @Override
  public Message save() {
    return Message.of(
        new State(
            whole.checksum(),
            columns,
            Optional.ofNullable(scaling),
            solving == null ? Message.EMPTY : solving.save(),
            Optional.ofNullable(narrowing),
            Optional.ofNullable(offsets)));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    if (state.checksum() != whole.checksum()) {
      throw new InvalidInputException(
          shard.header().source()
              + " has changed since the fit began; put it back, or start the fit afresh");
    }
    state.narrowing().ifPresent(this::narrow);
    columns = state.columns();
    offsets = state.offsets().orElse(null);
    scaling = state.scaling().orElse(null);
    if (scaling != null) {
      solving().restore(state.solver());
    }
  }

  @Override
  public void close() {
    if (covariance != null) {
      covariance.close();
    }
  }
}
