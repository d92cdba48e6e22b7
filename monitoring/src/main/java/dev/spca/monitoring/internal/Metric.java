package dev.spca.monitoring.internal;

import java.util.List;
import java.util.Locale;

/** Every metric that the exporter serves. The name in lower case, after "spca_", is its name. */
enum Metric {
  MODEL_INFO("The key's algorithm, and how its last solve ended.", "key,algorithm,status"),
  ESTIMATE_AGE_SECONDS("Time since the key's last estimate.", "key"),
  ROWS_TOTAL("Rows behind the key's model.", "key"),
  ALARMS_TOTAL("Rows of the key that raised an alarm.", "key"),
  WILD_VALUES_TOTAL("Values so far out that they were learned as missing.", "key"),
  LOSS("The cost of the key's rows, each under the model in use before it.", "key"),
  REGRET("The loss less that of the best fixed projection in hindsight.", "key"),
  AVERAGE_REGRET("Regret per row.", "key"),
  SUBSPACE_CHANGE("Distance between the projections of the last two estimates.", "key"),
  SUBSPACE_CHANGE_PEAK("The largest recent subspace change, held for five minutes.", "key"),
  ESTIMATION_ERROR("Distance from the reference projection.", "key"),
  EXPLAINED_VARIANCE_RATIO("Share of the variance that the components explain.", "key"),
  KEPT_VARIANCE_RATIO("Share that the components keep of what as many dense ones hold.", "key"),
  ACTIVE_FEATURES("Features with a loading in any component.", "key"),
  LAMBDA("The sparsity penalty.", "key"),
  SOLVER_GAP("Relative duality gap of the last solve.", "key"),
  SOLVER_SECONDS("Time that the last solve took.", "key"),
  LOADING("The greatest loadings of each component.", "key,component,feature"),

  INCIDENT_OPEN("1 while the key's incident is open, then 0 for two minutes.", "key,culprit"),
  INCIDENT_CRITICAL("The same for a critical incident.", "key,culprit"),
  INCIDENT_SEVERITY("The open incident's highest severity, as of its last news.", "key"),
  INCIDENT_AGE_SECONDS("Time since the key's open incident opened.", "key"),
  INCIDENT_CULPRIT_SHARE("The culprits' shares of the blame, as of its last news.", "key,feature"),

  BATCH_ROUND("The last round of a batch fit.", "key,algorithm"),
  BATCH_OBJECTIVE("The fit's objective.", "key,algorithm"),
  BATCH_RESIDUAL("The solver's measure of its distance from a solution.", "key,algorithm"),
  BATCH_CONSENSUS_ERROR("How far the sites' iterates are from each other.", "key,algorithm"),
  BATCH_FEASIBILITY("How far the iterates are from being orthonormal.", "key,algorithm"),
  BATCH_SENT_BYTES_TOTAL("Bytes that the fit's sites have sent.", "key,algorithm"),

  FLEET_ROWS_TOTAL("Streamed rows of all keys, exported or not.", ""),
  FLEET_ALARMS_TOTAL("Alarms of all keys, exported or not.", ""),
  FLEET_INCIDENTS_TOTAL("Incidents that have opened, of all keys.", ""),
  FLEET_OPEN_INCIDENTS("Incidents that are open, with series of their own or not.", ""),
  FLEET_COMPARED_KEYS("Keys that have peers enough to be compared with.", ""),
  FLEET_UNLIKE_KEYS("Keys that are unlike their peers.", ""),
  PEER_DISTANCE("For the keys least like their peers, how far; above 8 is unlike.", "key,culprit"),
  FLEET_CRITICAL_INCIDENTS(
      "Critical incidents that are open, with series of their own or not.", ""),
  UNEXPORTED_CRITICAL_INCIDENTS("Open critical incidents that are past the cap on series.", ""),
  UNEXPORTED_INCIDENTS("Open incidents that are past the cap on series.", ""),
  REJECTED_TOTAL("Samples that were set aside.", "reason"),
  NOTICES_TOTAL("Notices from keys.", "kind"),
  EXPORTED_KEYS("Keys that have series of their own.", ""),
  UNEXPORTED_KEYS("Keys with a model that are past the cap on series.", ""),

  EXPORTER_UP("1 if the exporter has read the topics to their end and the brokers answer.", ""),
  EXPORTER_READS_INCIDENTS("1 if the incidents topic exists and the exporter may read it.", ""),
  EXPORTER_UNREADABLE_RECORDS_TOTAL("Records skipped as damaged or of a newer version.", "");

  private final String seriesName = "spca_" + name().toLowerCase(Locale.ROOT);
  private final String help;

  @SuppressWarnings("ImmutableEnumChecker") // Made by List.of.
  private final List<String> labels;

  Metric(String help, String labels) {
    this.help = help;
    this.labels = labels.isEmpty() ? List.of() : List.of(labels.split(",", -1));
  }

  String seriesName() {
    return seriesName;
  }

  boolean isCounter() {
    return seriesName.endsWith("_total");
  }

  String help() {
    return help;
  }

  List<String> labels() {
    return labels;
  }
}
