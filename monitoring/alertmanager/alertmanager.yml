# Pages once for each critical incident: alertmanager --config.file=monitoring/alertmanager/alertmanager.yml
route:
  receiver: warnings
  group_by: [alertname, namespace, job, key]
  routes:
    - matchers: ['severity="critical"']
      receiver: pager
      # The exporter has already waited for the evidence.
      group_wait: 5s
      repeat_interval: 12h

# A critical incident is an incident too, and needs no warning beside its page.
inhibit_rules:
  - source_matchers: ['alertname="SpcaCriticalIncident"']
    target_matchers: ['alertname="SpcaIncident"']
    equal: [namespace, job, key]

receivers:
  # Add a chat or a ticket queue here. Without one, warnings stay in Alertmanager's own page.
  - name: warnings
  - name: pager
    webhook_configs:
      - url: http://127.0.0.1:9099/page
        send_resolved: false
