# Scrapes an exporter on this machine: prometheus --config.file=monitoring/prometheus/prometheus.yml
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - rules.yml

# Uncomment this to page through ../alertmanager/alertmanager.yml.
# alerting:
#   alertmanagers: [{static_configs: [{targets: ["127.0.0.1:9093"]}]}]

scrape_configs:
  - job_name: spca
    static_configs:
      - targets: ["127.0.0.1:9464"]
