package dev.spca.batch.internal.fit;

import dev.spca.batch.internal.data.Header;
import dev.spca.batch.internal.data.Scaling;
import dev.spca.batch.internal.data.Sums;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.batch.internal.solver.Solver;
import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.Transform;
import dev.spca.core.internal.model.ModelBuilder;
import dev.spca.core.internal.scoring.UntrackedHistory;
import dev.spca.core.internal.wide.Sketch;
import dev.spca.core.internal.wide.WideModels;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The centre's side of each {@link Stage}. */
final class FitCentre implements Centre<FitResult> {
  /** Features times components. A checkpoint holds several such matrices in one message. */
  private static final int MAX_LOADINGS = 10_000_000;

  /** A given covariance is decomposed in one native buffer, which must stay below 2 GiB. */
  private static final int MAX_COVARIANCE_FEATURES = 14_500;

  private final Fit fit;
  private final Solver solver;
  private Stage stage = Stage.COLUMNS;
  private Header header = new Header("", List.of(), 0);
  private List<String> warnings = List.of();
  private double[] reference = {};
  private Screening.@Nullable Screened screened;
  private @Nullable Problem problem;
  private @Nullable Centre<Solution> solving;

  /** The result, but for its alarm limits. */
  private FitResult.@Nullable Pca draft;

  private double seconds;
  private long lastTick = System.nanoTime();

  FitCentre(Fit fit, Solver solver) {
    this.fit = fit;
    this.solver = solver;
  }

  @Override
  public Message start() {
    return Stage.COLUMNS.broadcast(Message.EMPTY);
  }

  @Override
  public Outcome<FitResult> step(Message sum) {
    return switch (stage) {
      case COLUMNS -> Outcome.next(prepare(sum));
      case SCREEN -> {
        screened = sum.as(Screening.Screened.class);
        yield Outcome.next(narrow(Screening.choose(screened, tracked())));
      }
      case NARROW -> Outcome.next(agree(sum));
      case UNTRACKED ->
          done(sum.as(UntrackedHistory.class).limit(Objects.requireNonNull(draft).model()));
      case MEANS -> Outcome.next(centreOn(sum.as(Stage.Matched.class)));
      case DEVIATIONS, ALIGN -> Outcome.next(begin(sum.as(Sums.class)));
      case BEGIN, SOLVE -> advance(Objects.requireNonNull(solving).step(sum));
      case FOLDS -> {
        Folds folds = new Folds(Objects.requireNonNull(draft).model());
        Folds.Refits refits =
            folds.refits(sum.as(Folds.Products.class), fit.settings().input().center());
        yield Outcome.next(ask(Stage.HELD_OUT, Message.of(refits)));
      }
      case LIMITS, HELD_OUT ->
          finish(
              AlarmLimits.apply(
                  SiteShifts.warn(Objects.requireNonNull(draft).model(), sum, fit),
                  sum.as(AlarmLimits.Tally.class)));
    };
  }

  /** Wide rows are screened first, and counts transformed. */
  private Message prepare(Message first) {
    if (first.isEmpty()) {
      throw new InvalidInputException("the input has no rows");
    }
    List<String> columns = first.as(Header.class).features();
    if (fit.screens(columns.size())) {
      return ask(Stage.SCREEN, Message.of(new Screening.Request(tracked(), fit.transform())));
    }
    return fit.transform() == Transform.NONE ? agree(first) : narrow(columns);
  }

  private int tracked() {
    return Objects.requireNonNullElse(fit.tracked(), Sketch.DEFAULT_TRACKED);
  }

  private Message narrow(List<String> features) {
    return ask(Stage.NARROW, Message.of(new Screening.Narrowing(features, fit.transform())));
  }

  private Outcome<FitResult> finish(SparseModel fitted) {
    SparseModel model = ModelBuilder.from(fitted).transform(fit.transform()).build();
    if (screened == null) {
      return done(model);
    }
    draft = withModel(WideModels.widen(model, Screening.pool(screened)));
    return Outcome.next(ask(Stage.UNTRACKED, Message.of(draft.model())));
  }

  private Outcome<FitResult> done(SparseModel model) {
    return Outcome.done(withModel(model));
  }

  private FitResult.Pca withModel(SparseModel model) {
    FitResult.Pca result = Objects.requireNonNull(draft);
    return new FitResult.Pca(model, result.solution(), result.path());
  }

  private Message agree(Message first) {
    header = first.as(Header.class);
    int components = fit.settings().components();
    int rest = header.features().size() - header.split();
    int features = fit.canonical() ? Math.min(header.split(), rest) : rest;
    if (components > features) {
      throw new InvalidInputException(
          "components is %d, but %s has only %d features%s"
              .formatted(
                  components, header.source(), features, fit.canonical() ? " on one side" : ""));
    }
    checkSize(header.features().size(), components);
    return ask(Stage.MEANS, first);
  }

  private void checkSize(int features, int components) {
    if (components > MAX_LOADINGS / features) {
      throw new InvalidInputException(
          "components is %d, but a fit of %,d features can have at most %d; lower it, or use fewer columns"
              .formatted(components, features, MAX_LOADINGS / features));
    }
    if (fit.settings().input().covarianceRows() != null && features > MAX_COVARIANCE_FEATURES) {
      throw new InvalidInputException(
          "%s has %,d features, but --covariance takes at most %,d; fit the rows instead"
              .formatted(header.source(), features, MAX_COVARIANCE_FEATURES));
    }
  }

  private Message centreOn(Stage.Matched matched) {
    if (matched.refusal().isPresent()) {
      throw new InvalidInputException(matched.refusal().get());
    }
    warnings = warningsAbout(matched);
    Sums sums = matched.sums().orElseThrow();
    boolean center = fit.settings().input().center();
    int needed = Math.max(2, fit.settings().components() + (center ? 1 : 0));
    if (sums.rows() < needed) {
      throw new InvalidInputException(
          "%d components need at least %d rows, but the input has %d"
              .formatted(fit.settings().components(), needed, sums.rows()));
    }
    reference = center ? sums.meanDeviations() : new double[sums.counts().length];
    return ask(
        fit.study().centersBySite() ? Stage.ALIGN : Stage.DEVIATIONS,
        Message.of(new Stage.Reference(reference)));
  }

  private List<String> warningsAbout(Stage.Matched sites) {
    List<String> found = new ArrayList<>();
    if (sites.emptySite().isPresent()) {
      String first = sites.emptySite().get();
      found.add(
          sites.emptySites() == 1
              ? first + " has no rows"
              : "%d sites have no rows, the first being %s".formatted(sites.emptySites(), first));
    }
    if (sites.tinySite().isPresent() && !solver.gathersCovariance() && fit.sites() > 1) {
      found.add(
          sites.tinySite().get()
              + " has no more rows than there are components, so what it sends gives its covariance away");
    }
    return found;
  }

  private Message begin(Sums sums) {
    FitSettings.Input input = fit.settings().input();
    Scaling scaling = sums.scaling(reference, input.center(), input.standardize(), header.split());
    if (scaling.varying().length == 0) {
      throw new InvalidInputException(
          "no feature of "
              + header.source()
              + " varies, so there is nothing to fit; a deviation below 1e-150 counts as none");
    }
    lastTick = System.nanoTime();
    Message first = solverFor(scaling).start();
    return ask(Stage.BEGIN, Message.of(new Stage.Begin(scaling, first)));
  }

  private Centre<Solution> solverFor(Scaling scaling) {
    problem = Problem.of(fit.settings(), fit.sites(), scaling);
    solving = solver.centre(problem);
    return solving;
  }

  private Outcome<FitResult> advance(Outcome<Solution> outcome) {
    long now = System.nanoTime();
    seconds += (now - lastTick) / 1e9;
    lastTick = now;
    if (outcome instanceof Outcome.Next<Solution> next) {
      return new Outcome.Next<>(ask(Stage.SOLVE, next.broadcast()), next.progress());
    }
    FitResult result =
        new ResultAssembler(Objects.requireNonNull(problem), header.features(), warnings, seconds)
            .of(((Outcome.Done<Solution>) outcome).result());
    if (result instanceof FitResult.Pca pca) {
      draft = pca;
      boolean folded =
          pca.model().rows() >= Folds.FEWEST_ROWS
              && fit.settings().input().covarianceRows() == null;
      return new Outcome.Next<>(
          ask(folded ? Stage.FOLDS : Stage.LIMITS, Message.of(pca.model())), outcome.progress());
    }
    return new Outcome.Done<>(result, outcome.progress());
  }

  private Message ask(Stage next, Message content) {
    stage = next;
    return next.broadcast(content);
  }

  private record State(
      Stage stage,
      Header header,
      List<String> warnings,
      double[] reference,
      Optional<FitResult.Pca> draft,
      double seconds,
      Optional<Scaling> scaling,
      Message solver,
      Optional<Screening.Screened> screened) {}

  @Override
  public Message save() {
    return Message.of(
        new State(
            stage,
            header,
            warnings,
            reference,
            Optional.ofNullable(draft),
            seconds,
            Optional.ofNullable(problem).map(Problem::scaling),
            solving == null ? Message.EMPTY : solving.save(),
            Optional.ofNullable(screened)));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    stage = state.stage();
    header = state.header();
    warnings = state.warnings();
    reference = state.reference();
    draft = state.draft().orElse(null);
    seconds = state.seconds();
    screened = state.screened().orElse(null);
    state.scaling().ifPresent(scaling -> solverFor(scaling).restore(state.solver()));
  }

  @Override
  public void close() {
    if (solving != null) {
      solving.close();
    }
  }
}
