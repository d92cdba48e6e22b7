apiVersion: v2
name: spca
description: Streaming sparse PCA on Flink and Kafka. Needs the Flink Kubernetes Operator.
type: application
version: 0.3.0
appVersion: 0.3.0
