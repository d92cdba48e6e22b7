{{- define "spca.name" -}}
{{- ternary .Release.Name (printf "%s-spca" .Release.Name) (contains "spca" .Release.Name) -}}
{{- end }}

{{- define "spca.serviceAccount" -}}
{{- default (include "spca.name" .) .Values.serviceAccount.name -}}
{{- end }}

{{- define "spca.image" -}}
{{- with .Values.image -}}
{{- if .digest }}{{ .repository }}@{{ .digest }}{{ else }}{{ .repository }}:{{ default $.Chart.AppVersion .tag }}{{ end -}}
{{- end -}}
{{- end }}

{{/* Takes (list $ component). No version is in these: on a pod it would restart the job. */}}
{{- define "spca.selector" -}}
app.kubernetes.io/name: spca
app.kubernetes.io/instance: {{ (first .).Release.Name | quote }}
app.kubernetes.io/component: {{ last . }}
{{- end }}

{{/* Takes (list $ component). */}}
{{- define "spca.labels" -}}
{{ include "spca.selector" . }}
app.kubernetes.io/version: {{ (first .).Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ (first .).Release.Service }}
{{- end }}

{{/* A value as text. Helm reads numbers as floats, and would print a million as 1e+06. */}}
{{- define "spca.text" -}}
{{- if kindIs "string" . }}{{ . }}{{ else }}{{ toJson . }}{{ end -}}
{{- end }}

{{/* Takes (list $ options): Kafka's flags, then the options. True is a bare flag; a list repeats one. */}}
{{- define "spca.arguments" -}}
{{- $kafka := (first .).Values.kafka -}}
- {{ printf "--bootstrap-servers=%s" $kafka.bootstrapServers | quote }}
- {{ printf "--topic-prefix=%s" $kafka.topicPrefix | quote }}
{{- if $kafka.existingSecret }}
- --kafka-config=/etc/spca/kafka/client.properties
{{- end }}
{{- range $flag, $value := last . }}
{{- if kindIs "bool" $value }}
{{- if $value }}
- --{{ $flag }}
{{- end }}
{{- else if not (kindIs "invalid" $value) }}
{{- range ternary $value (list $value) (kindIs "slice" $value) }}
- {{ printf "--%s=%s" $flag (include "spca.text" .) | quote }}
{{- end }}
{{- end }}
{{- end }}
{{- end }}

{{/* Takes (list $ values): the part of a pod's spec that Flink and the exporter share. */}}
{{- define "spca.podSpec" -}}
{{- $root := first . -}}
enableServiceLinks: false
securityContext: {{- toYaml $root.Values.podSecurityContext | nindent 2 }}
{{- with $root.Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ quote . }}
  {{- end }}
{{- end }}
{{- with (last .).nodeSelector }}
nodeSelector: {{- toYaml . | nindent 2 }}
{{- end }}
{{- with (last .).tolerations }}
tolerations: {{- toYaml . | nindent 2 }}
{{- end }}
volumes:
  - name: tmp
    emptyDir: {}
  {{- with $root.Values.kafka.existingSecret }}
  - name: kafka
    secret:
      secretName: {{ quote . }}
  {{- end }}
  {{- with (last .).volumes }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- end }}

{{- define "spca.volumeMounts" -}}
- name: tmp
  mountPath: /tmp
{{- if .Values.kafka.existingSecret }}
- name: kafka
  mountPath: /etc/spca/kafka
  readOnly: true
{{- end }}
{{- end }}

{{- define "spca.noPrivileges" -}}
allowPrivilegeEscalation: false
capabilities:
  drop: [ALL]
{{- end }}
