# What to add to a Prometheus that runs in Kubernetes. It scrapes each replica, ready or not.
rule_files: [alerts.yml]

scrape_configs:
  - job_name: asra
    authorization:
      # The entry `key` of the Secret asra-metrics, mounted where the Prometheus Operator puts `secrets`.
      credentials_file: /etc/prometheus/secrets/asra-metrics/key
    dns_sd_configs:
      - names: [asra-replicas.asra.svc.cluster.local]
        type: A
        port: 8000
