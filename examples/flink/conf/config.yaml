# Flink in the client's own process, on loopback.
execution.target: local
execution.attached: true
parallelism.default: 1
jobmanager.bind-host: 127.0.0.1
taskmanager.bind-host: 127.0.0.1
rest.bind-address: 127.0.0.1
rest.address: 127.0.0.1
