# docs/monitoring.md says what to do about each alert. No threshold depends on the data's units.
#
# "max by" keeps an alert the same alert when the exporter moves to another pod. A restarted exporter
# counts the lookback again, so its counters fall, but not to zero: "unless resets" leaves that out.
groups:
  - name: spca
    rules:
      - alert: SpcaCriticalIncident
        # The series is 0 for a while after its incident has closed, so that a short one pages too.
        # The range carries the alert over a restart of the exporter. The culprits are no labels,
        # since the alert would then page again when they change.
        expr: max by (namespace, job, key) (present_over_time(spca_incident_critical[3m]))
        labels:
          severity: critical
        annotations:
          summary: >-
            Key {{ $labels.key }} has a critical incident.
            {{- $of := printf "{namespace=%q,job=%q,key=%q}" $labels.namespace $labels.job $labels.key }}
            {{- with printf "sort_desc(max by (feature) (spca_incident_culprit_share%s))" $of | query }} Culprits:
            {{- range $i, $each := . }}{{ if $i }},{{ end }} {{ $each | label "feature" }} {{ $each | value | humanizePercentage }}{{ end }}.
            {{- else }}{{ range printf "topk(1, last_over_time(spca_incident_critical%s[3m]))" $of | query }} Culprit: {{ . | label "culprit" }}.{{ end }}{{ end }}

      - alert: SpcaIncident
        expr: max by (namespace, job, key, culprit) (present_over_time(spca_incident_open[3m]))
        labels:
          severity: warning
        annotations:
          summary: Key {{ $labels.key }} has an incident{{ with $labels.culprit }}, and the likeliest culprit is {{ . }}{{ end }}.

      - alert: SpcaIncidentsNotExported
        expr: max by (namespace, job) (spca_unexported_critical_incidents) > 0
        labels:
          severity: critical
        annotations:
          summary: '{{ $value }} more critical incidents are open than the exporter has room to name.'

      - alert: SpcaIncidentsUnseen
        expr: |
          max by (namespace, job) (spca_exporter_reads_incidents == 0 and spca_exporter_up == 1)
            or max by (namespace, job) (
              increase(spca_notices_total{kind="incident-not-published"}[1h]) > 0
                unless resets(spca_notices_total{kind="incident-not-published"}[1h]) > 0
            )
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Incidents cannot page, because their topic is missing or a login lacks a right to it.

      - alert: SpcaModelStale
        # Only streamed keys have a regret. A batch fit is old by nature.
        expr: max by (namespace, job, key) (spca_estimate_age_seconds > 900 and spca_regret)
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Key {{ $labels.key }} has had no estimate for over 15 minutes.

      - alert: SpcaRegretRising
        expr: |
          max by (namespace, job, key) (spca_average_regret and spca_regret > 0.01 * abs(spca_loss))
            > 1.5 * max by (namespace, job, key) (spca_average_regret offset 30m)
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: The model of key {{ $labels.key }} is falling behind its data.

      - alert: SpcaModelDrifting
        # A young model moves a lot, and that is no news.
        expr: |
          max by (namespace, job, key) (spca_subspace_change_peak) > 0.5
            and max by (namespace, job, key) (spca_rows_total offset 6m) >= 5000
        labels:
          severity: warning
        annotations:
          summary: Other features now move together in key {{ $labels.key }}.

      - alert: SpcaAlarmRateHigh
        expr: |
          max by (namespace, job, key) (
            increase(spca_alarms_total[10m]) / (increase(spca_rows_total[10m]) >= 100)
          ) > 0.1
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: Over a tenth of the rows of key {{ $labels.key }} raise an alarm.

      - alert: SpcaSamplesRejected
        expr: |
          max by (namespace, job, reason) (
            rate(spca_rejected_total[10m]) unless resets(spca_rejected_total[10m]) > 0
          ) > on (namespace, job) group_left ()
          0.01 * max by (namespace, job) (rate(spca_fleet_rows_total[10m]))
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Over 1% of the samples are rejected as {{ $labels.reason }}.

      - alert: SpcaEstimateTooLarge
        expr: |
          max by (namespace, job) (
            increase(spca_notices_total{kind="estimate-too-large"}[30m]) > 0
              unless resets(spca_notices_total[30m]) > 0
          )
        labels:
          severity: warning
        annotations:
          summary: An estimate was too large for the broker, and was not published.

      - alert: SpcaKeysNotLearned
        expr: |
          max by (namespace, job, kind) (
            increase(spca_notices_total{kind=~"learning-failed|state-budget"}[30m]) > 0
              unless resets(spca_notices_total[30m]) > 0
          )
        labels:
          severity: warning
        annotations:
          summary: Some keys are not being learned; see their notices.

      - alert: SpcaRowsLost
        expr: |
          max by (namespace, job) (
            increase(spca_notices_total{kind="lost-rows"}[30m]) > 0
              unless resets(spca_notices_total[30m]) > 0
          )
        labels:
          severity: critical
        annotations:
          summary: Rows left the samples topic before the job had read them.

      - alert: SpcaOutputLost
        expr: |
          max by (namespace, job) (
            increase(spca_notices_total{kind="lost-output"}[30m]) > 0
              unless resets(spca_notices_total[30m]) > 0
          )
        labels:
          severity: critical
        annotations:
          summary: The brokers aborted the records of a checkpoint before the job could commit them.

      - alert: SpcaJobAbsent
        # The label stream_job says that a job should run, even if it never has. The chart sets it
        # on the exporter and on Flink. Without it, a job is missed for six hours after it was seen.
        expr: |
          max by (namespace, stream_job) (spca_exporter_up{stream_job!=""})
            unless max by (namespace, stream_job) (flink_jobmanager_job_numberOfCompletedCheckpoints{job_name=~"spca.stream"})
          or max by (namespace) (
            max_over_time(flink_jobmanager_job_numberOfCompletedCheckpoints{job_name=~"spca.stream",stream_job=""}[6h])
          ) unless max by (namespace) (flink_jobmanager_job_numberOfCompletedCheckpoints{job_name=~"spca.stream"})
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: The stream job is not running, so no row is learned or scored.

      - alert: SpcaCheckpointsFailing
        # From Flink's own Prometheus reporter. Output is committed only when a checkpoint completes.
        # Flink counts the triggers before the tasks run as failures, so those count only after a first success.
        expr: |
          max by (namespace, job_name) (
            increase(flink_jobmanager_job_numberOfFailedCheckpoints{job_name=~"spca.*"}[10m]) >= 3
                and flink_jobmanager_job_numberOfCompletedCheckpoints offset 10m > 0
                and flink_jobmanager_job_numberOfCompletedCheckpoints
                  >= flink_jobmanager_job_numberOfCompletedCheckpoints offset 10m
              or changes(flink_jobmanager_job_numberOfCompletedCheckpoints{job_name=~"spca.*"}[10m]) == 0
              and flink_jobmanager_job_numberOfCompletedCheckpoints offset 10m
              and flink_jobmanager_job_numberOfCompletedCheckpoints
          )
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: Checkpoints of {{ $labels.job_name }} are failing, which holds back its output.

      - alert: SpcaExporterDown
        expr: |
          max by (namespace, job) (spca_exporter_up) == 0
            or max by (namespace, job) (max_over_time(spca_exporter_up[6h]))
            unless max by (namespace, job) (spca_exporter_up)
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: The exporter is gone or cannot read its topics, so the other alerts are blind.

      - alert: SpcaKeysNotExported
        expr: max by (namespace, job) (spca_unexported_keys) > 0
        for: 30m
        labels:
          severity: info
        annotations:
          summary: "{{ $value }} keys are past --max-keys, and no alert watches them one by one."
