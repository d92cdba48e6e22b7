{{- $name := include "spca.name" . }}
{{- $labels := include "spca.labels" (list . "monitoring") | fromYaml }}
{{- with .Values.monitoring.serviceMonitor }}
{{- if and .enabled $.Values.exporter.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ $name }}-exporter
  labels: {{- merge (dict) .labels $labels | toYaml | nindent 4 }}
spec:
  selector:
    matchLabels: {{- include "spca.selector" (list $ "exporter") | nindent 6 }}
  endpoints:
    - port: metrics
      interval: {{ .interval }}
      # The dashboards choose a service by its job, so that must differ between namespaces.
      relabelings:
        - action: replace
          targetLabel: job
          replacement: {{ $.Release.Namespace }}/{{ $name }}
      {{- if and $.Values.stream.enabled (eq $.Values.stream.state "running") }}
      # Tells the alert SpcaJobAbsent that this job should be running.
      metricRelabelings:
        - action: replace
          sourceLabels: [__name__]
          regex: spca_exporter_up
          targetLabel: stream_job
          replacement: {{ $name }}-stream
      {{- end }}
{{- end }}
{{- if .enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ $name }}-flink
  labels: {{- merge (dict) .labels $labels | toYaml | nindent 4 }}
spec:
  selector:
    matchLabels: {{- include "spca.selector" (list $ "flink") | nindent 6 }}
  podMetricsEndpoints:
    - port: metrics
      interval: {{ .interval }}
      {{- if $.Values.exporter.enabled }}
      metricRelabelings:
        - action: replace
          sourceLabels: [job_name]
          regex: spca.stream
          targetLabel: stream_job
          replacement: {{ $name }}-stream
      {{- end }}
{{- end }}
{{- end }}
{{- with .Values.monitoring.prometheusRule }}
{{- if .enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ $name }}
  labels: {{- merge (dict) .labels $labels | toYaml | nindent 4 }}
spec: {{- $.Files.Get "files/rules.yml" | nindent 2 }}
{{- end }}
{{- end }}
{{- with .Values.monitoring.dashboards }}
{{- if .enabled }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $name }}-dashboards
  labels: {{- merge (dict) .labels $labels | toYaml | nindent 4 }}
data: {{- ($.Files.Glob "files/dashboards/*.json").AsConfig | nindent 2 }}
{{- end }}
{{- end }}
