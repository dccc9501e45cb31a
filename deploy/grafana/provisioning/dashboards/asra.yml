apiVersion: 1
providers:
  - name: asra
    type: file
    options:
      path: /etc/grafana/dashboards
