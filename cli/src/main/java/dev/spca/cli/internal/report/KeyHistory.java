package dev.spca.cli.internal.report;

import dev.spca.core.Progress;
import dev.spca.formats.CcaRecord;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.PathRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.RoundRecord;
import dev.spca.formats.ScoreRecord;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** All that the report keeps of one key. */
final class KeyHistory {
  record Step(
      long at,
      @Nullable Long time,
      @Nullable Double explained,
      @Nullable Double averageRegret,
      @Nullable Double change,
      @Nullable Double error) {

    /** The later step, with the larger change, so that thinning never hides a drift. */
    Step then(Step later) {
      Double peak =
          change != null && (later.change == null || change > later.change) ? change : later.change;
      return new Step(
          later.at, later.time, later.explained, later.averageRegret, peak, later.error);
    }
  }

  record Round(
      long at,
      @Nullable Double objective,
      @Nullable Double residual,
      @Nullable Double consensusError,
      @Nullable Double feasibility,
      long bytesSent) {}

  record Penalty(double lambda, int features, @Nullable Double explained) {}

  record Rejections(String cause, long count, String example) {}

  record View(
      String key,
      @Nullable ModelView model,
      List<String> notes,
      List<Step> history,
      List<Round> rounds,
      List<Penalty> path,
      ScoreHistory.View scores,
      IncidentHistory.View incidents,
      RowSample.@Nullable View rows,
      List<Rejections> rejections) {}

  private final String key;
  private final ThinnedSeries<Step> steps = new ThinnedSeries<>(Step::then);
  private final ThinnedSeries<Round> rounds = new ThinnedSeries<>((earlier, later) -> later);
  private final List<Penalty> path = new ArrayList<>();
  private final ScoreHistory scores = new ScoreHistory();
  private final IncidentHistory incidents = new IncidentHistory();
  private final Map<RejectionCause, Rejections> rejections = new EnumMap<>(RejectionCause.class);
  private final Map<String, String> notices = new TreeMap<>();
  private @Nullable ModelView model;
  private @Nullable RowSample rows;
  private List<String> warnings = List.of();

  KeyHistory(String key) {
    this.key = key;
  }

  void add(OutputRecord record, Budget budget) {
    if (record instanceof EstimateRecord estimate) {
      model = ModelView.of(estimate.model(), budget);
      warnings = estimate.model().warnings();
      rows = null; // they were scored by an earlier model
    } else if (record instanceof CcaRecord cca) {
      model = ModelView.of(cca.model(), budget);
      warnings = cca.model().warnings();
      rows = null;
    } else if (record instanceof MetricsRecord metrics) {
      steps.add(metrics.rows(), step(metrics), budget.points());
    } else if (record instanceof RoundRecord round) {
      rounds.add(round.round(), round(round), budget.points());
    } else if (record instanceof PathRecord point) {
      addToPath(point);
    } else if (record instanceof ScoreRecord score) {
      if (scores.restartsAt(score.score().row())) {
        incidents.scoresRestart();
      }
      scores.add(score, budget);
      incidents.add(score, budget);
    } else if (record instanceof IncidentRecord incident) {
      incidents.add(incident, budget);
    } else if (record instanceof NoticeRecord notice) {
      notice.incident().ifPresent(incidents::update);
      if (!notice.kind().equals(NoticeRecord.INCIDENT_UPDATED)) {
        notices.put(notice.kind(), notice.message());
      }
    } else if (record instanceof RejectedRecord rejected) {
      rejections.merge(
          rejected.cause(),
          new Rejections(rejected.cause().label(), 1, rejected.origin() + ": " + rejected.reason()),
          (first, next) -> new Rejections(first.cause(), first.count() + 1, first.example()));
    }
  }

  /** The records that follow come from another folder. */
  void nextSource() {
    incidents.nextSource();
  }

  void plot(RowSample sample) {
    rows = sample;
  }

  /** A path's penalties only rise or only fall, so a turn is the start of another fit. */
  private void addToPath(PathRecord point) {
    if (path.size() > 1) {
      double last = path.get(path.size() - 1).lambda();
      if ((point.lambda() - last) * (last - path.get(0).lambda()) <= 0) {
        path.clear();
      }
    }
    path.add(
        new Penalty(point.lambda(), point.activeFeatures(), Page.finite(point.explainedRatio())));
  }

  View view(Budget budget) {
    List<String> notes = new ArrayList<>(warnings);
    notices.forEach(
        (kind, message) -> {
          boolean outgrown = model != null && kind.equals(NoticeRecord.TOO_FEW_ROWS);
          if (!outgrown) {
            notes.add(message);
          }
        });
    return new View(
        key,
        model,
        notes,
        steps.points(budget.points()),
        rounds.points(budget.points()),
        List.copyOf(path),
        scores.view(budget),
        incidents.view(budget),
        rows == null ? null : rows.view(budget),
        List.copyOf(rejections.values()));
  }

  private static Step step(MetricsRecord metrics) {
    Double explained = Page.finite(metrics.explainedRatio());
    if (metrics.progress().isEmpty()) {
      return new Step(metrics.rows(), Page.time(metrics.time()), explained, null, null, null);
    }
    Progress progress = metrics.progress().get();
    return new Step(
        metrics.rows(),
        Page.time(metrics.time()),
        explained,
        Page.finite(progress.averageRegret()),
        Page.finite(progress.subspaceChange()),
        Page.finite(progress.estimationError()));
  }

  private static Round round(RoundRecord round) {
    return new Round(
        round.round(),
        Page.finite(round.objective()),
        Page.finite(round.residual()),
        Page.finite(round.consensusError()),
        Page.finite(round.feasibility()),
        round.bytesSent());
  }
}
