{{- range $name, $batch := .Values.batchJobs }}
---
{{ include "spca.flinkDeployment" (dict
  "root" $
  "name" (printf "%s-%s" (include "spca.name" $) $name)
  "command" (default "fit" $batch.command)
  "options" (merge (dict) $batch.options (dict "name" $name))
  "parallelism" (default 1 $batch.parallelism)
  "stateBackend" "hashmap"
  "restartNonce" $batch.restartNonce
  "job" (dict "state" "running" "upgradeMode" "stateless")) }}
{{- end }}
