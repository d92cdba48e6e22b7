apiVersion: 1

datasources:
  - name: spca Prometheus
    uid: spca-prometheus
    type: prometheus
    access: proxy
    url: http://localhost:9090
    jsonData:
      timeInterval: 15s
