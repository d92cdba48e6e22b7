{{- with .Values.stream }}
{{- if .enabled }}
{{- $options := deepCopy (default (dict) .options) }}
{{- with .keys }}{{ $_ := set $options "keys" (toJson .) }}{{ end }}
{{- /* An upgrade with --reuse-values from a release without it has no schemaRegistry. */}}
{{- $registry := default (dict) $.Values.schemaRegistry }}
{{- with $registry.url }}{{ $_ := set $options "schema-registry" . }}{{ end }}
{{- if $registry.existingSecret }}
{{- $_ := required "schemaRegistry.existingSecret needs schemaRegistry.url" $registry.url }}
{{- $_ := set $options "schema-registry-config" "/etc/spca/registry/registry.properties" }}
{{- end }}
{{- include "spca.flinkDeployment" (dict
  "root" $
  "name" (printf "%s-stream" (include "spca.name" $))
  "command" "stream"
  "options" $options
  "registrySecret" $registry.existingSecret
  "parallelism" .parallelism
  "stateBackend" .stateBackend
  "restartNonce" .restartNonce
  "job" (pick . "state" "upgradeMode" "initialSavepointPath" "savepointRedeployNonce" "savepointTriggerNonce")) }}
{{- end }}
{{- end }}
