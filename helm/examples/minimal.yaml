image:
  repository: registry.example.com/spca
kafka:
  bootstrapServers: kafka.example.com:9092
storage:
  url: s3://example-bucket/spca
