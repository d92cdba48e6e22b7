# promtool test rules monitoring/prometheus/rules.test.yml
rule_files:
  - rules.yml

evaluation_interval: 1m

tests:
  - name: a critical incident is one alert whoever is to blame, and names its culprits
    interval: 1m
    input_series:
      - {series: 'spca_incident_critical{job="spca",key="a \"pump\"",culprit="rpm"}', values: _x5 1 1 stale}
      - {series: 'spca_incident_critical{job="spca",key="a \"pump\"",culprit="oil"}', values: _x7 1x4 0 0 stale}
      - {series: 'spca_incident_culprit_share{job="spca",key="a \"pump\"",feature="oil"}', values: _x7 0.75+0x4 stale}
      - {series: 'spca_incident_culprit_share{job="spca",key="a \"pump\"",feature="rpm"}', values: _x7 0.25+0x4 stale}
    alert_rule_test:
      - {eval_time: 4m, alertname: SpcaCriticalIncident, exp_alerts: []}
      - eval_time: 5m
        alertname: SpcaCriticalIncident
        exp_alerts:
          - exp_labels: &critical {job: spca, key: a "pump", severity: critical}
            exp_annotations: {summary: 'Key a "pump" has a critical incident. Culprit: rpm.'}
      - eval_time: 8m
        alertname: SpcaCriticalIncident
        exp_alerts:
          - exp_labels: *critical
            exp_annotations: {summary: 'Key a "pump" has a critical incident. Culprits: oil 75%, rpm 25%.'}
      - {eval_time: 18m, alertname: SpcaCriticalIncident, exp_alerts: []}

  - name: an incident warns with its culprit, however short, and over a restart of the exporter
    interval: 1m
    input_series:
      - {series: 'spca_incident_open{job="spca",instance="a",key="pump",culprit="rpm"}', values: _x5 1x4 stale}
      - {series: 'spca_incident_open{job="spca",instance="b",key="pump",culprit="rpm"}', values: _x11 1x4 0 0 stale}
      - {series: 'spca_incident_open{job="spca",key="brief"}', values: _x30 0 0 stale}
    alert_rule_test:
      - {eval_time: 4m, alertname: SpcaIncident, exp_alerts: []}
      - eval_time: 5m
        alertname: SpcaIncident
        exp_alerts: &pump
          - exp_labels: {job: spca, key: pump, culprit: rpm, severity: warning}
            exp_annotations: {summary: 'Key pump has an incident, and the likeliest culprit is rpm.'}
      - {eval_time: 10m, alertname: SpcaIncident, exp_alerts: *pump}
      - {eval_time: 12m, alertname: SpcaIncident, exp_alerts: *pump}
      - {eval_time: 22m, alertname: SpcaIncident, exp_alerts: []}
      - eval_time: 30m
        alertname: SpcaIncident
        exp_alerts:
          - exp_labels: {job: spca, key: brief, severity: warning}
            exp_annotations: {summary: Key brief has an incident.}

  - name: incidents past the cap page without names
    interval: 1m
    input_series:
      - {series: 'spca_unexported_critical_incidents{job="spca"}', values: 0x4 12x4}
    alert_rule_test:
      - {eval_time: 4m, alertname: SpcaIncidentsNotExported, exp_alerts: []}
      - eval_time: 6m
        alertname: SpcaIncidentsNotExported
        exp_alerts:
          - exp_labels: {job: spca, severity: critical}
            exp_annotations: {summary: 12 more critical incidents are open than the exporter has room to name.}

  - name: incidents go unseen if the exporter cannot read their topic, or the job cannot write it
    interval: 1m
    input_series:
      - {series: 'spca_exporter_up{job="unread"}', values: 1x20}
      - {series: 'spca_exporter_reads_incidents{job="unread"}', values: 0x20}
      - {series: 'spca_exporter_up{job="starting"}', values: 0x20}
      - {series: 'spca_exporter_reads_incidents{job="starting"}', values: 0x20}
      - {series: 'spca_exporter_up{job="well"}', values: 1x20}
      - {series: 'spca_exporter_reads_incidents{job="well"}', values: 1x20}
      - {series: 'spca_notices_total{job="well",kind="incident-not-published"}', values: 0x20}
      - {series: 'spca_notices_total{job="unwritten",kind="incident-not-published"}', values: 0x4 1x15}
    alert_rule_test:
      - {eval_time: 4m, alertname: SpcaIncidentsUnseen, exp_alerts: []}
      - eval_time: 15m
        alertname: SpcaIncidentsUnseen
        exp_alerts:
          - exp_labels: {job: unread, severity: warning}
            exp_annotations: &unseen
              summary: Incidents cannot page, because their topic is missing or a login lacks a right to it.
          - exp_labels: {job: unwritten, severity: warning}
            exp_annotations: *unseen

  - name: a streamed key goes stale, but not a busy key or a batch fit
    interval: 1m
    input_series:
      - {series: 'spca_estimate_age_seconds{job="spca",key="silent"}', values: 0+60x30}
      - {series: 'spca_regret{job="spca",key="silent"}', values: 1+0x30}
      - {series: 'spca_estimate_age_seconds{job="spca",key="busy"}', values: 5+0x30}
      - {series: 'spca_regret{job="spca",key="busy"}', values: 1+0x30}
      - {series: 'spca_estimate_age_seconds{job="spca",key="fit"}', values: 0+60x30}
    alert_rule_test:
      - {eval_time: 19m, alertname: SpcaModelStale, exp_alerts: []}
      - eval_time: 25m
        alertname: SpcaModelStale
        exp_alerts:
          - exp_labels: {job: spca, key: silent, severity: warning}
            exp_annotations: {summary: Key silent has had no estimate for over 15 minutes.}

  - name: regret must be both rising and large beside the loss
    interval: 1m
    input_series:
      - {series: 'spca_average_regret{job="spca",key="behind"}', values: 1+0x35 3+0x25}
      - {series: 'spca_regret{job="spca",key="behind"}', values: 100+0x61}
      - {series: 'spca_loss{job="spca",key="behind"}', values: -1000+0x61}
      - {series: 'spca_average_regret{job="spca",key="slight"}', values: 1+0x35 3+0x25}
      - {series: 'spca_regret{job="spca",key="slight"}', values: 1+0x61}
      - {series: 'spca_loss{job="spca",key="slight"}', values: -1000+0x61}
      - {series: 'spca_average_regret{job="spca",key="falling"}', values: 70-1x61}
      - {series: 'spca_regret{job="spca",key="falling"}', values: 100+0x61}
      - {series: 'spca_loss{job="spca",key="falling"}', values: -1000+0x61}
    alert_rule_test:
      - {eval_time: 40m, alertname: SpcaRegretRising, exp_alerts: []}
      - eval_time: 50m
        alertname: SpcaRegretRising
        exp_alerts:
          - exp_labels: {job: spca, key: behind, severity: warning}
            exp_annotations: {summary: The model of key behind is falling behind its data.}

  - name: a settled model drifts, but not a young one
    interval: 1m
    input_series:
      - {series: 'spca_subspace_change_peak{job="spca",key="settled"}', values: 0.01+0x9 1.2+0x4 0.01+0x9}
      - {series: 'spca_rows_total{job="spca",key="settled"}', values: 90000+1000x24}
      - {series: 'spca_subspace_change_peak{job="spca",key="young"}', values: 1.2+0x24}
      - {series: 'spca_rows_total{job="spca",key="young"}', values: 0+100x24}
    alert_rule_test:
      - eval_time: 12m
        alertname: SpcaModelDrifting
        exp_alerts:
          - exp_labels: {job: spca, key: settled, severity: warning}
            exp_annotations: {summary: Other features now move together in key settled.}
      - {eval_time: 20m, alertname: SpcaModelDrifting, exp_alerts: []}

  - name: alarms count when they are many and so are the rows
    interval: 1m
    input_series:
      - {series: 'spca_rows_total{job="spca",key="broken"}', values: 0+1000x20}
      - {series: 'spca_alarms_total{job="spca",key="broken"}', values: 0+400x20}
      - {series: 'spca_rows_total{job="spca",key="normal"}', values: 0+1000x20}
      - {series: 'spca_alarms_total{job="spca",key="normal"}', values: 0+10x20}
      - {series: 'spca_rows_total{job="spca",key="sparse"}', values: 0+2x20}
      - {series: 'spca_alarms_total{job="spca",key="sparse"}', values: 0+1x20}
    alert_rule_test:
      - eval_time: 15m
        alertname: SpcaAlarmRateHigh
        exp_alerts:
          - exp_labels: {job: spca, key: broken, severity: warning}
            exp_annotations: {summary: Over a tenth of the rows of key broken raise an alarm.}

  - name: rejections count by their share, also when nothing is learned, but not after a restart
    interval: 1m
    input_series:
      - {series: 'spca_fleet_rows_total{job="spca"}', values: 0+1000x20}
      - {series: 'spca_rejected_total{job="spca",reason="wrong-width"}', values: 0+50x20}
      - {series: 'spca_rejected_total{job="spca",reason="malformed"}', values: 0+1x20}
      - {series: 'spca_rejected_total{job="spca",reason="tombstone"}', values: 9000+0x7 8000+0x12}
      - {series: 'spca_fleet_rows_total{job="stuck"}', values: 0+0x20}
      - {series: 'spca_rejected_total{job="stuck",reason="bad-key"}', values: 0+1x20}
      - {series: 'spca_rejected_total{job="stuck",reason="malformed"}', values: 0+0x20}
    alert_rule_test:
      - eval_time: 15m
        alertname: SpcaSamplesRejected
        exp_alerts:
          - exp_labels: {job: spca, reason: wrong-width, severity: warning}
            exp_annotations: {summary: Over 1% of the samples are rejected as wrong-width.}
          - exp_labels: {job: stuck, reason: bad-key, severity: warning}
            exp_annotations: {summary: Over 1% of the samples are rejected as bad-key.}

  - name: one estimate that is too large is enough
    interval: 1m
    input_series:
      - {series: 'spca_notices_total{job="spca",kind="estimate-too-large"}', values: 0+0x9 1+0x9}
      - {series: 'spca_notices_total{job="spca",kind="too-few-rows"}', values: 0+5x19}
    alert_rule_test:
      - {eval_time: 8m, alertname: SpcaEstimateTooLarge, exp_alerts: []}
      - eval_time: 12m
        alertname: SpcaEstimateTooLarge
        exp_alerts:
          - exp_labels: {job: spca, severity: warning}
            exp_annotations: {summary: "An estimate was too large for the broker, and was not published."}

  - name: one loss of rows is enough
    interval: 1m
    input_series:
      - {series: 'spca_notices_total{job="spca",kind="lost-rows"}', values: 0+0x9 1+0x9}
      - {series: 'spca_notices_total{job="other",kind="expired"}', values: 0+5x19}
    alert_rule_test:
      - {eval_time: 8m, alertname: SpcaRowsLost, exp_alerts: []}
      - eval_time: 12m
        alertname: SpcaRowsLost
        exp_alerts:
          - exp_labels: {job: spca, severity: critical}
            exp_annotations: {summary: Rows left the samples topic before the job had read them.}

  - name: a key that cannot be learned is a warning
    interval: 1m
    input_series:
      - {series: 'spca_notices_total{job="spca",kind="learning-failed"}', values: 0+0x9 1+0x10}
      - {series: 'spca_notices_total{job="spca",kind="state-budget"}', values: 0+0x20}
    alert_rule_test:
      - {eval_time: 8m, alertname: SpcaKeysNotLearned, exp_alerts: []}
      - eval_time: 12m
        alertname: SpcaKeysNotLearned
        exp_alerts:
          - exp_labels: {job: spca, kind: learning-failed, severity: warning}
            exp_annotations: {summary: Some keys are not being learned; see their notices.}

  - name: a stream job is absent if it never started or has gone, but not if it is suspended or a fit
    interval: 1m
    input_series:
      - {series: 'spca_exporter_up{namespace="a",stream_job="never"}', values: 1+0x30}
      - {series: 'spca_exporter_up{namespace="a",stream_job="fine"}', values: 1+0x30}
      - {series: 'flink_jobmanager_job_numberOfCompletedCheckpoints{namespace="a",stream_job="fine",job_name="spca_stream"}', values: 0+9x30}
      - {series: 'spca_exporter_up{namespace="b",stream_job="suspended"}', values: 1+0x4 stale}
      - {series: 'spca_exporter_up{namespace="b"}', values: _x5 1+0x25}
      - {series: 'flink_jobmanager_job_numberOfCompletedCheckpoints{namespace="b",stream_job="suspended",job_name="spca_stream"}', values: 0+9x4 stale}
      - {series: 'flink_jobmanager_job_numberOfCompletedCheckpoints{namespace="gone",job_name="spca_stream"}', values: 0+9x4 stale}
      - {series: 'flink_jobmanager_job_numberOfCompletedCheckpoints{namespace="done",job_name="spca_fit"}', values: 0+9x4 stale}
    alert_rule_test:
      - {eval_time: 8m, alertname: SpcaJobAbsent, exp_alerts: []}
      - eval_time: 20m
        alertname: SpcaJobAbsent
        exp_alerts:
          - exp_labels: {namespace: a, stream_job: never, severity: critical}
            exp_annotations: &absent
              summary: The stream job is not running, so no row is learned or scored.
          - exp_labels: {namespace: gone, severity: critical}
            exp_annotations: *absent

  - name: checkpoints that fail or never end count, but not those of a finished or foreign job
    interval: 1m
    input_series:
      - {series: 'flink_jobmanager_job_numberOfFailedCheckpoints{job_name="spca_failing"}', values: 0+1x30}
      - {series: 'flink_jobmanager_job_numberOfCompletedCheckpoints{job_name="spca_failing"}', values: 0+1x30}
      - {series: 'flink_jobmanager_job_numberOfCompletedCheckpoints{job_name="spca_stuck"}', values: 7+0x30}
      - {series: 'flink_jobmanager_job_numberOfFailedCheckpoints{job_name="spca_fine"}', values: 0+0x15 1+0x14}
      - {series: 'flink_jobmanager_job_numberOfCompletedCheckpoints{job_name="spca_fine"}', values: 0+30x30}
      - {series: 'flink_jobmanager_job_numberOfCompletedCheckpoints{job_name="spca_done"}', values: 0+1x8 8+0x3 stale}
      - {series: 'flink_jobmanager_job_numberOfFailedCheckpoints{job_name="spca_started"}', values: _x14 0 20 40+0x14}
      - {series: 'flink_jobmanager_job_numberOfCompletedCheckpoints{job_name="spca_started"}', values: _x14 0 0 5+30x14}
      - {series: 'flink_jobmanager_job_numberOfFailedCheckpoints{job_name="other"}', values: 0+1x30}
    alert_rule_test:
      - {eval_time: 3m, alertname: SpcaCheckpointsFailing, exp_alerts: []}
      - eval_time: 21m
        alertname: SpcaCheckpointsFailing
        exp_alerts:
          - exp_labels: {job_name: spca_failing, severity: critical}
            exp_annotations: {summary: "Checkpoints of spca_failing are failing, which holds back its output."}
          - exp_labels: {job_name: spca_stuck, severity: critical}
            exp_annotations: {summary: "Checkpoints of spca_stuck are failing, which holds back its output."}

  - name: an exporter is down when it is cut off or gone, but not when it has moved
    interval: 1m
    input_series:
      - {series: 'spca_exporter_up{job="cut-off"}', values: 1+0x4 0+0x15}
      - {series: 'spca_exporter_up{job="gone"}', values: 1+0x4 stale}
      - {series: 'spca_exporter_up{job="moved",instance="a"}', values: 1+0x4 stale}
      - {series: 'spca_exporter_up{job="moved",instance="b"}', values: _x6 1+0x14}
    alert_rule_test:
      - {eval_time: 8m, alertname: SpcaExporterDown, exp_alerts: []}
      - eval_time: 15m
        alertname: SpcaExporterDown
        exp_alerts:
          - exp_labels: {job: cut-off, severity: critical}
            exp_annotations: &blind
              summary: The exporter is gone or cannot read its topics, so the other alerts are blind.
          - exp_labels: {job: gone, severity: critical}
            exp_annotations: *blind

  - name: keys past the cap are pointed out
    interval: 1m
    input_series:
      - {series: 'spca_unexported_keys{job="spca"}', values: 9500+0x40}
      - {series: 'spca_unexported_keys{job="small"}', values: 0+0x40}
    alert_rule_test:
      - eval_time: 35m
        alertname: SpcaKeysNotExported
        exp_alerts:
          - exp_labels: {job: spca, severity: info}
            exp_annotations: {summary: "9500 keys are past --max-keys, and no alert watches them one by one."}

  - name: lost output pages at once
    interval: 1m
    input_series:
      - {series: 'spca_notices_total{kind="lost-output",job="spca"}', values: 0+0x9 1+0x5}
    alert_rule_test:
      - {eval_time: 8m, alertname: SpcaOutputLost, exp_alerts: []}
      - eval_time: 11m
        alertname: SpcaOutputLost
        exp_alerts:
          - exp_labels: {job: spca, severity: critical}
            exp_annotations: {summary: "The brokers aborted the records of a checkpoint before the job could commit them."}
