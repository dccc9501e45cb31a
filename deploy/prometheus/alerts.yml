# Each installation is one scrape job whose name starts with "asra". Metrics that come from the store
# read the same on every replica, so they are combined with max, never sum.
groups:
  - name: asra-service
    rules:
      - alert: AsraDown
        expr: max by (job) (up{job=~"asra.*"}) == 0 or absent(up{job=~"asra.*"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No replica of the service can be scraped.
          runbook_url: docs/runbook.md#asradown

      - alert: AsraStoreDown
        expr: asra_store_up == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The replica cannot read the job store.
          runbook_url: docs/runbook.md#asrastoredown

      - alert: AsraNotReady
        expr: asra_ready == 0 and asra_store_up == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The replica is running but not ready.
          runbook_url: docs/runbook.md#asranotready

      - alert: AsraNoWorkers
        expr: max by (job) (asra_workers) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No solver process is running.
          runbook_url: docs/runbook.md#asranoworkers

      - alert: AsraQueueBacklog
        expr: >-
          max by (job) (asra_queue_oldest_age_seconds) > 120
          or max by (job) (asra_queue_depth / asra_queue_capacity) > 0.8
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Jobs wait more than two minutes, or the queue is nearly full.
          runbook_url: docs/runbook.md#asraqueuebacklog

      - alert: AsraServerErrors
        expr: >-
          sum by (job) (rate(asra_http_requests_total{route=~"/v1/.*", status=~"5.."}[10m]))
          / sum by (job) (rate(asra_http_requests_total{route=~"/v1/.*"}[10m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: More than 5 % of API requests end in a server error.
          runbook_url: docs/runbook.md#asraservererrors

      - alert: AsraJobsFailing
        expr: >-
          max by (job) (rate(asra_jobs_finished_total{outcome="failed"}[15m]))
          / sum by (job) (max by (job, outcome) (rate(asra_jobs_finished_total[15m]))) > 0.05
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: More than 5 % of jobs fail.
          runbook_url: docs/runbook.md#asrajobsfailing

      - alert: AsraWorkersRestarting
        expr: max by (job, reason) (increase(asra_worker_restarts_total[30m])) > 3
        labels: {severity: warning}
        annotations:
          summary: Solver processes keep being replaced.
          runbook_url: docs/runbook.md#asraworkersrestarting

      - alert: AsraDiskLow
        expr: asra_disk_free_bytes < 2^30
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The replica has less than 1 GiB of disk left.
          runbook_url: docs/runbook.md#asradisklow

      - alert: AsraWebhooksAbandoned
        expr: max by (job) (increase(asra_webhook_deliveries_total{result="abandoned"}[30m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A webhook was given up after its last attempt.
          runbook_url: docs/runbook.md#asrawebhooksabandoned

      - alert: AsraTimeLimitsHit
        expr: >-
          max by (job, algorithm) (rate(asra_solve_time_limits_total[30m]))
          / max by (job, algorithm) (rate(asra_solve_duration_seconds_count[30m])) > 0.5
        for: 15m
        labels: {severity: info}
        annotations:
          summary: Most solves stop at their time limit, short of the gap asked for.
          runbook_url: docs/runbook.md#asratimelimitshit

  - name: asra-networks
    rules:
      # The age falls with each new scheme, so resets tell a closed loop from a network planned once.
      - alert: AsraSchemeStale
        expr: >-
          max by (job, network) (asra_network_last_scheme_age_seconds) > 1800
          and max by (job, network) (resets(asra_network_last_scheme_age_seconds[1d])) >= 5
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A network that was planned regularly has had no scheme for half an hour.
          runbook_url: docs/runbook.md#asraschemestale

      - alert: AsraUesUnserved
        expr: >-
          max by (job, network) (
            asra_network_unserved_ues / (asra_network_served_ues + asra_network_unserved_ues)
            and asra_network_last_scheme_age_seconds < 1800
          ) > 0.05
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: More than 5 % of the network's UEs are unserved.
          runbook_url: docs/runbook.md#asrauesunserved

      - alert: AsraMovesFailing
        expr: >-
          max by (job, network) (increase(asra_network_failed_moves_total[30m]))
          / (max by (job, network) (increase(asra_network_handovers_total[30m])) >= 20) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: More than a quarter of the network's handovers fail.
          runbook_url: docs/runbook.md#asramovesfailing

      - alert: AsraPingPong
        expr: >-
          max by (job, network) (increase(asra_network_reversed_moves_total[30m]))
          / (max by (job, network) (increase(asra_network_handovers_total[30m])) >= 20) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: More than a quarter of the network's handovers undo a recent one.
          runbook_url: docs/runbook.md#asrapingpong
