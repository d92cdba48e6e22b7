image:
  # Required: the image built from helm/Dockerfile.
  repository: ""
  # Empty is the chart's appVersion. A digest (sha256:...) wins over the tag.
  tag: ""
  digest: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

kafka:
  # Required: HOST:PORT, separated by commas.
  bootstrapServers: ""
  topicPrefix: spca
  # A Secret whose entry client.properties holds the TLS and SASL settings. All its entries are
  # mounted under /etc/spca/kafka, so it can hold the trust store too.
  existingSecret: ""

# For samples in Avro or framed JSON.
schemaRegistry:
  url: ""
  # A Secret whose entry registry.properties holds the login and the TLS settings. All its entries
  # are mounted under /etc/spca/registry, in the online job's pods.
  existingSecret: ""

storage:
  # Required: where checkpoints, savepoints and high-availability data outlive the pods, such as
  # s3://bucket/spca. A file:// URL must lie on a shared volume in flink.volumeMounts.
  url: ""

# The online job.
stream:
  enabled: true
  parallelism: 2
  # Flags of `spca stream` without their dashes: {components: 3, on-lost-rows: continue}.
  options: {}
  # Settings by pattern, of which the first match wins: [{match: "pump-*", components: 3}].
  keys: []
  # hashmap or rocksdb.
  stateBackend: hashmap
  # "suspended" stops the job with a savepoint.
  state: running
  # "last-state" upgrades a job that is too ill to take a savepoint.
  upgradeMode: savepoint
  # A savepoint to start from. For a job that exists, also change savepointRedeployNonce.
  initialSavepointPath: ""
  savepointRedeployNonce: 0
  # Change it to take a savepoint now. The operator's FlinkStateSnapshot supersedes it.
  savepointTriggerNonce: 0
  # Change it to restart the job with its state, as after it has failed.
  restartNonce: 0

# Batch jobs by name. Each runs when it is added, and again whenever its resource changes.
#   nightly:
#     command: fit
#     parallelism: 2
#     restartNonce: 1
#     options: {algorithm: dssal1, input: [s3://bucket/a.csv, s3://bucket/b.csv]}
#   study: # The centre of sites that each run `spca site --join study`.
#     options: {algorithm: dssal1, remote-sites: [north, south]}
batchJobs: {}

# For the Flink cluster of each job.
flink:
  jobManager:
    # 2 keeps a standby, which takes over sooner than a new pod would.
    replicas: 1
    cpu: 1
    memory: 2g
  taskManager:
    slots: 2
    cpu: 2
    memory: 4g
  # Flink's own settings, laid over the chart's.
  configuration: {}
  # For credentials and volumes.
  env: []
  envFrom: []
  volumes: []
  volumeMounts: []
  podAnnotations: {}
  nodeSelector: {}
  tolerations: []

# Flink starts its own TaskManagers and elects its leader, so its pods need a Role.
serviceAccount:
  create: true
  # Empty is the release's name.
  name: ""
  annotations: {}

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 9999
  runAsGroup: 9999
  fsGroup: 9999
  seccompProfile:
    type: RuntimeDefault

exporter:
  enabled: true
  # Flags of `spca exporter` without their dashes: {max-keys: 2000}.
  options: {}
  # Give it the jobs' service account and flink.env, envFrom, volumes and volumeMounts, for a Kafka
  # login that comes from those.
  useJobCredentials: false
  resources:
    requests:
      cpu: 100m
      memory: 512Mi
    limits:
      memory: 512Mi
  podAnnotations: {}
  nodeSelector: {}
  tolerations: []

# The first two need the Prometheus Operator. Give each the labels that its reader selects on.
monitoring:
  # A ServiceMonitor for the exporter, and a PodMonitor for Flink's own metrics.
  serviceMonitor:
    enabled: false
    interval: 15s
    labels: {}
  prometheusRule:
    enabled: false
    labels: {}
  # ConfigMaps for Grafana's dashboard sidecar.
  dashboards:
    enabled: false
    labels:
      grafana_dashboard: "1"
