# What to add to a Prometheus that runs in Kubernetes. It scrapes each replica, ready or not.
rule_files: [alerts.yml]

scrape_configs:
  - job_name: asra
    authorization:
      credentials_file: /etc/prometheus/secrets/asra/key
    dns_sd_configs:
      - names: [asra-replicas.asra.svc.cluster.local]
        type: A
        port: 8000
