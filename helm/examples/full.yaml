# A login to Kafka, state on a shared volume, batch jobs, and monitoring.
image:
  repository: registry.example.com/spca
  pullSecrets: [registry]

kafka:
  bootstrapServers: kafka-0.example.com:9093,kafka-1.example.com:9093
  topicPrefix: plant
  existingSecret: spca-kafka

schemaRegistry:
  url: https://schemas.example.com
  existingSecret: spca-registry

storage:
  url: file:///shared/state

stream:
  parallelism: 4
  stateBackend: rocksdb
  options:
    components: 3
    standardize: true
    half-life: 1000000
    alarm-rate: 0.001
    on-lost-rows: continue
    samples-topic: [north, south]
    key: tags.host
    time: timestamp
    features-at: fields
    columns: [inlet temperature, flow, pressure, rpm]

batchJobs:
  baseline:
    parallelism: 2
    restartNonce: 1
    options:
      algorithm: dssal1
      components: 3
      input: [/shared/north.csv, /shared/south.csv]
  study:
    options:
      algorithm: faps
      components: 3
      remote-sites: [north, south]
      site-timeout: 1h
  quality:
    command: cca
    options:
      x: /shared/process.csv
      "y": /shared/product.csv # Without the quotes, Helm reads y as "true".

flink:
  jobManager:
    replicas: 2
  configuration:
    execution.checkpointing.interval: 10 s
    execution.checkpointing.num-retained: 3
  volumes:
    - name: shared
      persistentVolumeClaim:
        claimName: spca-shared
  volumeMounts:
    - name: shared
      mountPath: /shared

exporter:
  options:
    max-keys: 2000

monitoring:
  serviceMonitor:
    enabled: true
    labels: {release: prometheus}
  prometheusRule:
    enabled: true
    labels: {release: prometheus}
  dashboards:
    enabled: true
