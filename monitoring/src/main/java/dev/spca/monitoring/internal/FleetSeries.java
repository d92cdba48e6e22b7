package dev.spca.monitoring.internal;

import dev.spca.core.Progress;
import dev.spca.core.SolverReport;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.RoundRecord;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** Turns the fleet's state into samples. */
final class FleetSeries {
  static final int MAX_COMPONENTS = 10;
  static final int MAX_LOADINGS = 5;
  static final int MAX_CULPRITS = 3;

  private FleetSeries() {}

  static void addTo(Page page, Fleet fleet, long now) {
    Fleet.Snapshot snapshot = fleet.snapshot(now);
    snapshot.keys().forEach((key, view) -> addKey(page, key, view, now));
    snapshot.fits().forEach((key, round) -> addFit(page, round, key, round.algorithm()));
    snapshot
        .rejections()
        .forEach((reason, count) -> page.add(Metric.REJECTED_TOTAL, count.doubleValue(), reason));
    snapshot
        .notices()
        .forEach((kind, count) -> page.add(Metric.NOTICES_TOTAL, count.doubleValue(), kind));
    page.add(Metric.FLEET_ROWS_TOTAL, (double) snapshot.rows());
    page.add(Metric.FLEET_ALARMS_TOTAL, (double) snapshot.alarms());
    snapshot.incidents().forEach((key, incident) -> addIncident(page, key, incident, now));
    long shown =
        snapshot.incidents().values().stream().filter(IncidentBoard.Current::isOpen).count();
    page.add(Metric.FLEET_INCIDENTS_TOTAL, (double) snapshot.openedIncidents());
    page.add(Metric.FLEET_OPEN_INCIDENTS, (double) snapshot.openIncidents());
    snapshot
        .critical()
        .forEach(
            (key, incident) ->
                page.add(
                    Metric.INCIDENT_CRITICAL,
                    incident.isOpen() ? 1 : 0,
                    key,
                    firstCulprit(incident)));
    long shownCritical =
        snapshot.critical().values().stream().filter(IncidentBoard.Current::isOpen).count();
    page.add(Metric.FLEET_CRITICAL_INCIDENTS, (double) snapshot.criticalIncidents());
    page.add(
        Metric.UNEXPORTED_CRITICAL_INCIDENTS,
        (double) (snapshot.criticalIncidents() - shownCritical));
    page.add(Metric.UNEXPORTED_INCIDENTS, (double) (snapshot.openIncidents() - shown));
    page.add(Metric.EXPORTED_KEYS, snapshot.keys().size());
    page.add(Metric.UNEXPORTED_KEYS, snapshot.unexportedKeys());
  }

  private static void addKey(Page page, String key, KeyView view, long now) {
    MetricsRecord metrics = view.last();
    SolverReport solver = metrics.solver();
    page.add(Metric.MODEL_INFO, 1, key, metrics.algorithm(), solver.status().label());
    page.add(Metric.ESTIMATE_AGE_SECONDS, Math.max(0, (now - metrics.timestamp()) / 1000.0), key);
    page.add(Metric.ROWS_TOTAL, (double) metrics.rows(), key);
    page.add(Metric.EXPLAINED_VARIANCE_RATIO, metrics.explainedRatio(), key);
    page.add(Metric.KEPT_VARIANCE_RATIO, metrics.keptVariance(), key);
    page.add(Metric.ACTIVE_FEATURES, metrics.activeFeatures(), key);
    page.add(Metric.LAMBDA, metrics.lambda(), key);
    page.add(Metric.SOLVER_GAP, solver.gap(), key);
    page.add(Metric.SOLVER_SECONDS, solver.seconds(), key);
    for (int i = 0; i < Math.min(MAX_COMPONENTS, metrics.components().size()); i++) {
      addLoadings(page, key, String.valueOf(i + 1), metrics.components().get(i).topLoadings());
    }
    if (metrics.progress().isPresent()) {
      addProgress(page, key, metrics.progress().get());
      page.add(Metric.SUBSPACE_CHANGE_PEAK, view.peakChangeAt(now), key);
    }
  }

  private static void addIncident(Page page, String key, IncidentBoard.Current current, long now) {
    page.add(Metric.INCIDENT_OPEN, current.isOpen() ? 1 : 0, key, firstCulprit(current));
    if (current.isOpen()) {
      page.add(Metric.INCIDENT_SEVERITY, current.latest().severity(), key);
      page.add(
          Metric.INCIDENT_AGE_SECONDS,
          Math.max(0, (now - current.opening().timestamp()) / 1000.0),
          key);
      culprits(current)
          .forEach((name, share) -> page.add(Metric.INCIDENT_CULPRIT_SHARE, share, key, name));
    }
  }

  private static Map<String, Double> culprits(IncidentBoard.Current current) {
    Map<String, Double> culprits = new LinkedHashMap<>();
    current.latest().culprits().entrySet().stream()
        .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
        .limit(MAX_CULPRITS)
        .forEachOrdered(
            share -> culprits.putIfAbsent(Page.label(share.getKey()), share.getValue()));
    return culprits;
  }

  private static String firstCulprit(IncidentBoard.Current current) {
    return culprits(current).keySet().stream().findFirst().orElse("");
  }

  private static void addLoadings(
      Page page, String key, String component, Map<String, Double> loadings) {
    Set<String> shown = new HashSet<>();
    loadings.forEach(
        (name, loading) -> {
          String feature = Page.label(name);
          if (shown.size() < MAX_LOADINGS && shown.add(feature)) {
            page.add(Metric.LOADING, loading, key, component, feature);
          }
        });
  }

  private static void addProgress(Page page, String key, Progress progress) {
    page.add(Metric.LOSS, progress.loss(), key);
    page.add(Metric.REGRET, progress.regret(), key);
    page.add(Metric.AVERAGE_REGRET, progress.averageRegret(), key);
    page.add(Metric.SUBSPACE_CHANGE, progress.subspaceChange(), key);
    page.add(Metric.ESTIMATION_ERROR, progress.estimationError(), key);
    page.add(Metric.ALARMS_TOTAL, (double) progress.alarms(), key);
    page.add(Metric.WILD_VALUES_TOTAL, (double) progress.wildValues(), key);
  }

  private static void addFit(Page page, RoundRecord round, String... labels) {
    page.add(Metric.BATCH_ROUND, (double) round.round(), labels);
    page.add(Metric.BATCH_OBJECTIVE, round.objective(), labels);
    page.add(Metric.BATCH_RESIDUAL, round.residual(), labels);
    page.add(Metric.BATCH_CONSENSUS_ERROR, round.consensusError(), labels);
    page.add(Metric.BATCH_FEASIBILITY, round.feasibility(), labels);
    page.add(Metric.BATCH_SENT_BYTES_TOTAL, (double) round.bytesSent(), labels);
  }
}
