# promtool's unit tests of the alerts. Each case says which alerts fire, so it also says that no other does.
rule_files: [../../deploy/prometheus/alerts.yml]
evaluation_interval: 1m

tests:
  - name: a busy cluster with one replica lost, each figure just on the good side
    interval: 1m
    input_series:
      - &up {series: 'up{job="asra", instance="a"}', values: 1x60}
      - {series: 'up{job="asra", instance="b"}', values: 0x60}
      - {series: 'asra_ready{job="asra"}', values: 0x3 1x56}
      - {series: 'asra_store_up{job="asra"}', values: 1x60}
      - {series: 'asra_workers{job="asra"}', values: 1x60}
      - {series: 'asra_queue_oldest_age_seconds{job="asra"}', values: 110x60}
      - {series: 'asra_queue_depth{job="asra", instance="a"}', values: 75x60}
      - {series: 'asra_queue_depth{job="asra", instance="c"}', values: 75x60}
      - {series: 'asra_queue_capacity{job="asra", instance="a"}', values: 100x60}
      - {series: 'asra_queue_capacity{job="asra", instance="c"}', values: 100x60}
      - {series: 'asra_http_requests_total{job="asra", route="/v1/jobs", status="202"}', values: 0+96x60}
      - {series: 'asra_http_requests_total{job="asra", route="/v1/jobs", status="500"}', values: 0+4x60}
      - {series: 'asra_http_requests_total{job="asra", route="/readyz", status="503"}', values: 0+50x60}
      - {series: 'asra_jobs_finished_total{job="asra", outcome="succeeded"}', values: 0+96x60}
      - {series: 'asra_jobs_finished_total{job="asra", outcome="failed"}', values: 0+4x60}
      - {series: 'asra_worker_restarts_total{job="asra", instance="a", reason="hung"}', values: 0x40 2x19}
      - {series: 'asra_worker_restarts_total{job="asra", instance="c", reason="hung"}', values: 0x40 2x19}
      - {series: 'asra_disk_free_bytes{job="asra"}', values: 1100000000x60}
      - {series: 'asra_webhook_deliveries_total{job="asra", result="retried"}', values: 0+5x60}
      - {series: 'asra_webhook_deliveries_total{job="asra", result="abandoned"}', values: 7x60}
      - {series: 'asra_solve_time_limits_total{job="asra", algorithm="auto"}', values: 0+4x60}
      - {series: 'asra_solve_duration_seconds_count{job="asra", algorithm="auto"}', values: 0+10x60}
      - {series: 'asra_network_last_scheme_age_seconds{job="asra", network="n"}', values: 9 1 9 1 9 1 9 1 9 1 0+30x50}
      - {series: 'asra_network_served_ues{job="asra", network="n"}', values: 96x60}
      - {series: 'asra_network_unserved_ues{job="asra", network="n"}', values: 4x60}
      - {series: 'asra_network_handovers_total{job="asra", network="n"}', values: 0+10x60}
      - {series: 'asra_network_failed_moves_total{job="asra", network="n"}', values: 0+2x60}
      - {series: 'asra_network_reversed_moves_total{job="asra", network="n"}', values: 0+2x60}
    promql_expr_test:
      - {expr: &firing 'count by (alertname) (ALERTS{alertstate="firing"})', eval_time: 3m, exp_samples: []}
      - {expr: *firing, eval_time: 60m, exp_samples: []}

  - name: a network planned once long ago, and one with too few moves to judge
    interval: 1m
    input_series:
      - *up
      - {series: 'asra_network_last_scheme_age_seconds{job="asra", network="once"}', values: 0+60x60}
      - {series: 'asra_network_served_ues{job="asra", network="once"}', values: 50x60}
      - {series: 'asra_network_unserved_ues{job="asra", network="once"}', values: 50x60}
      - {series: 'asra_network_handovers_total{job="asra", network="small"}', values: 0x40 4x19}
      - {series: 'asra_network_failed_moves_total{job="asra", network="small"}', values: 0x40 4x19}
      - {series: 'asra_network_reversed_moves_total{job="asra", network="small"}', values: 0x40 4x19}
    promql_expr_test:
      - {expr: *firing, eval_time: 60m, exp_samples: []}

  - name: every replica is down
    interval: 1m
    input_series:
      - {series: 'up{job="asra", instance="a"}', values: 1 0x10}
    promql_expr_test:
      - {expr: *firing, eval_time: 2m, exp_samples: []}
      - {expr: *firing, eval_time: 3m, exp_samples: [{labels: '{alertname="AsraDown"}', value: 1}]}

  - name: no replica is even found
    interval: 1m
    promql_expr_test:
      - {expr: *firing, eval_time: 3m, exp_samples: [{labels: '{alertname="AsraDown"}', value: 1}]}

  - name: a store that is down is one alert, not two
    interval: 1m
    input_series:
      - *up
      - {series: 'asra_store_up{job="asra"}', values: 0x10}
      - {series: 'asra_ready{job="asra"}', values: 0x10}
    promql_expr_test:
      - {expr: *firing, eval_time: 10m, exp_samples: [{labels: '{alertname="AsraStoreDown"}', value: 1}]}

  - name: the disk fills and the work stops
    interval: 1m
    input_series:
      - *up
      - {series: 'asra_store_up{job="asra"}', values: 1x10}
      - {series: 'asra_ready{job="asra"}', values: 0x10}
      - {series: 'asra_disk_free_bytes{job="asra"}', values: 1000000000x10}
      - {series: 'asra_workers{job="asra"}', values: 0x10}
      - {series: 'asra_queue_oldest_age_seconds{job="asra"}', values: 0+60x10}
    promql_expr_test:
      - {expr: *firing, eval_time: 4m, exp_samples: []}
      - expr: *firing
        eval_time: 10m
        exp_samples:
          - {labels: '{alertname="AsraNotReady"}', value: 1}
          - {labels: '{alertname="AsraDiskLow"}', value: 1}
          - {labels: '{alertname="AsraNoWorkers"}', value: 1}
          - {labels: '{alertname="AsraQueueBacklog"}', value: 1}

  - name: overload, seen through two replicas
    interval: 1m
    input_series:
      - *up
      - {series: 'asra_queue_depth{job="asra"}', values: 85x30}
      - {series: 'asra_queue_capacity{job="asra"}', values: 100x30}
      - {series: 'asra_http_requests_total{job="asra", route="/v1/jobs", status="202"}', values: 0+94x30}
      - {series: 'asra_http_requests_total{job="asra", route="/v1/jobs", status="503"}', values: 0+6x30}
      - {series: 'asra_jobs_finished_total{job="asra", instance="a", outcome="succeeded"}', values: 0+94x30}
      - {series: 'asra_jobs_finished_total{job="asra", instance="b", outcome="succeeded"}', values: 0+94x30}
      - {series: 'asra_jobs_finished_total{job="asra", instance="a", outcome="failed"}', values: 0+6x30}
      - {series: 'asra_jobs_finished_total{job="asra", instance="b", outcome="failed"}', values: 0+6x30}
      - {series: 'asra_worker_restarts_total{job="asra", reason="out_of_memory"}', values: 0x20 4x9}
      - {series: 'asra_webhook_deliveries_total{job="asra", result="abandoned"}', values: 0x20 1x9}
      - {series: 'asra_solve_time_limits_total{job="asra", algorithm="auto"}', values: 0+6x30}
      - {series: 'asra_solve_duration_seconds_count{job="asra", algorithm="auto"}', values: 0+10x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - {labels: '{alertname="AsraQueueBacklog"}', value: 1}
          - {labels: '{alertname="AsraServerErrors"}', value: 1}
          - {labels: '{alertname="AsraJobsFailing"}', value: 1}
          - {labels: '{alertname="AsraWorkersRestarting"}', value: 1}
          - {labels: '{alertname="AsraWebhooksAbandoned"}', value: 1}
          - {labels: '{alertname="AsraTimeLimitsHit"}', value: 1}

  - name: one loop has stopped, and another is in trouble
    interval: 1m
    input_series:
      - *up
      - {series: 'asra_network_last_scheme_age_seconds{job="asra", network="s"}', values: 9 1 9 1 9 1 9 1 9 1 0+60x50}
      - {series: 'asra_network_last_scheme_age_seconds{job="asra", network="n"}', values: 5x60}
      - {series: 'asra_network_served_ues{job="asra", network="n"}', values: 94x60}
      - {series: 'asra_network_unserved_ues{job="asra", network="n"}', values: 6x60}
      - {series: 'asra_network_handovers_total{job="asra", network="n"}', values: 0+10x60}
      - {series: 'asra_network_failed_moves_total{job="asra", network="n"}', values: 0+3x60}
      - {series: 'asra_network_reversed_moves_total{job="asra", network="n"}', values: 0+3x60}
    promql_expr_test:
      - expr: count by (alertname, network) (ALERTS{alertstate="firing"})
        eval_time: 50m
        exp_samples:
          - {labels: '{alertname="AsraSchemeStale", network="s"}', value: 1}
          - {labels: '{alertname="AsraUesUnserved", network="n"}', value: 1}
          - {labels: '{alertname="AsraMovesFailing", network="n"}', value: 1}
          - {labels: '{alertname="AsraPingPong", network="n"}', value: 1}
