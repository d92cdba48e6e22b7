{{- with .Values.stream }}
{{- if .enabled }}
{{- include "spca.flinkDeployment" (dict
  "root" $
  "name" (printf "%s-stream" (include "spca.name" $))
  "command" "stream"
  "options" .options
  "parallelism" .parallelism
  "stateBackend" .stateBackend
  "restartNonce" .restartNonce
  "job" (pick . "state" "upgradeMode" "initialSavepointPath" "savepointRedeployNonce" "savepointTriggerNonce")) }}
{{- end }}
{{- end }}
