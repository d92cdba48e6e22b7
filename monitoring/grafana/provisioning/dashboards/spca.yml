apiVersion: 1

providers:
  - name: spca
    folder: spca
    type: file
    options:
      path: /var/lib/grafana/dashboards/spca
