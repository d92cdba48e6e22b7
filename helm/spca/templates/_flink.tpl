{{/* Takes (list $ name): the job's folder. Two releases may share one storage.url. */}}
{{- define "spca.storage" -}}
{{- $root := first . -}}
{{- $url := trimSuffix "/" $root.Values.storage.url -}}
{{- $durable := not (hasPrefix "file:" $url) -}}
{{- range $root.Values.flink.volumeMounts -}}
{{- $durable = or $durable (hasPrefix (printf "file://%s/" (trimSuffix "/" .mountPath)) (print $url "/")) -}}
{{- end -}}
{{- if not $durable -}}
{{- fail (printf "storage.url %s is on the pod's own disk, and would be lost with it; mount a shared volume there with flink.volumes and flink.volumeMounts" $url) -}}
{{- end -}}
{{ $url }}/{{ $root.Release.Namespace }}/{{ last . }}
{{- end }}

{{/* Takes the dict of spca.flinkDeployment. */}}
{{- define "spca.flinkConfiguration" -}}
{{- $storage := include "spca.storage" (list .root .name) -}}
high-availability.type: kubernetes
high-availability.storageDir: {{ $storage }}/ha
execution.checkpointing.dir: {{ $storage }}/checkpoints
execution.checkpointing.savepoint-dir: {{ $storage }}/savepoints
execution.checkpointing.externalized-checkpoint-retention: RETAIN_ON_CANCELLATION
execution.checkpointing.interval: 5 s
execution.checkpointing.min-pause: 1 s
{{- /* Well within the ten minutes after which Kafka aborts a transaction. */}}
execution.checkpointing.timeout: 5 min
state.backend.type: {{ .stateBackend }}
{{- if eq .stateBackend "rocksdb" }}
execution.checkpointing.incremental: true
{{- else }}
{{- /* Only RocksDB uses managed memory. */}}
taskmanager.memory.managed.size: "0"
{{- end }}
taskmanager.numberOfTaskSlots: {{ .root.Values.flink.taskManager.slots }}
{{- /* BLAS works in native memory, which Flink counts as overhead. */}}
taskmanager.memory.jvm-overhead.fraction: 0.2
taskmanager.memory.jvm-overhead.max: 8g
env.java.opts.all: --add-opens=java.base/java.util=ALL-UNNAMED --add-opens=java.base/java.lang=ALL-UNNAMED
metrics.reporter.prometheus.factory.class: org.apache.flink.metrics.prometheus.PrometheusReporterFactory
metrics.reporter.prometheus.port: 9249
{{- end }}

{{/* Takes a dict of root, name, command, options, parallelism, stateBackend, job and restartNonce,
and perhaps registrySecret. */}}
{{- define "spca.flinkDeployment" -}}
{{- if not (regexMatch "^[a-z][-a-z0-9]{0,44}$" .name) -}}
{{- fail (printf "the operator takes names of up to 45 letters, digits and hyphens that start with a letter, not %s; rename the release or the job" .name) -}}
{{- end -}}
{{- $flink := .root.Values.flink -}}
{{- $configuration := include "spca.flinkConfiguration" . | fromYaml -}}
{{- range $key, $value := $flink.configuration }}{{ $_ := set $configuration $key $value }}{{ end -}}
apiVersion: flink.apache.org/v1beta1
kind: FlinkDeployment
metadata:
  name: {{ .name }}
  labels: {{- include "spca.labels" (list .root "flink") | nindent 4 }}
spec:
  image: {{ include "spca.image" .root | quote }}
  imagePullPolicy: {{ .root.Values.image.pullPolicy }}
  flinkVersion: v2_2
  serviceAccount: {{ include "spca.serviceAccount" .root }}
  logConfiguration:
    log4j-console.properties: |
      {{- .root.Files.Get "files/log4j-console.properties" | nindent 6 }}
  {{- with .restartNonce }}
  restartNonce: {{ int64 . }}
  {{- end }}
  flinkConfiguration:
    {{- range $key, $value := $configuration }}
    {{ quote $key }}: {{ include "spca.text" $value | quote }}
    {{- end }}
  jobManager:
    replicas: {{ $flink.jobManager.replicas }}
    resource: {{- pick $flink.jobManager "cpu" "memory" | toYaml | nindent 6 }}
  taskManager:
    resource: {{- pick $flink.taskManager "cpu" "memory" | toYaml | nindent 6 }}
  podTemplate:
    metadata:
      labels: {{- include "spca.selector" (list .root "flink") | nindent 8 }}
      {{- with $flink.podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      {{- include "spca.podSpec" (list .root $flink) | nindent 6 }}
        {{- with .registrySecret }}
        - name: schema-registry
          secret:
            secretName: {{ quote . }}
        {{- end }}
      containers:
        - name: flink-main-container
          securityContext: {{- include "spca.noPrivileges" . | nindent 12 }}
          ports:
            - name: metrics
              containerPort: 9249
          {{- with pick $flink "env" "envFrom" }}
          {{- toYaml . | nindent 10 }}
          {{- end }}
          volumeMounts:
            {{- include "spca.volumeMounts" .root | nindent 12 }}
            {{- with $flink.volumeMounts }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
            {{- if .registrySecret }}
            - name: schema-registry
              mountPath: /etc/spca/registry
              readOnly: true
            {{- end }}
  job:
    jarURI: local:///opt/flink/jobs/spca-job.jar
    entryClass: dev.spca.flink.JobMain
    parallelism: {{ .parallelism }}
    {{- range $field, $value := .job }}
    {{- if $value }}
    {{ $field }}: {{ toJson $value }}
    {{- end }}
    {{- end }}
    args:
      - {{ .command }}
      {{- include "spca.arguments" (list .root .options) | nindent 6 }}
{{- end }}
