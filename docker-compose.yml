# The service, Prometheus and Grafana, on loopback only. See docs/deployment.md.
#   docker compose up                   Grafana on http://localhost:3000, the service on :8000
#   docker compose --profile loop up    adds a simulated network, which brings the dashboards to life
#   docker compose --profile cluster up adds PostgreSQL, Redis and workers; needs CLUSTER_PASSWORD
name: asra

x-asra: &asra
  build: .
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Longer than ASRA_DRAIN_S, so that running jobs can end.
  stop_grace_period: 35s
  restart: unless-stopped

# Both are empty without a password, and the service then solves its jobs itself.
x-cluster: &cluster
  ASRA_DATABASE_URL: ${CLUSTER_PASSWORD:+postgresql://asra:${CLUSTER_PASSWORD}@postgres/asra}
  ASRA_BROKER_URL: ${CLUSTER_PASSWORD:+redis://redis:6379/0}

services:
  api:
    <<: *asra
    environment:
      <<: *cluster
      ASRA_API_KEYS: ${ASRA_API_KEY:-}
      # Without a key, the guards are the loopback port below and, against DNS rebinding, these names.
      ASRA_ALLOW_NO_AUTH: "true"
      ASRA_ALLOWED_HOSTS: api,${ASRA_ALLOWED_HOSTS:-localhost}
      ASRA_OPEN_METRICS: "true"
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["jobs:/data"]
    depends_on:
      postgres: {condition: service_healthy, required: false}

  prometheus:
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./deploy/prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.1
    environment:
      # Anyone on this machine may look. There is no account, so there is no password to leave unchanged.
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_AUTH_BASIC_ENABLED: "false"
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/service.json
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
    depends_on: [prometheus]
    restart: unless-stopped

  loop:
    <<: *asra
    profiles: [loop]
    command: [loop, --url, "http://api:8000", --rounds, "0", --pace, "5", --network, simulated-city]
    environment:
      ASRA_API_KEY: ${ASRA_API_KEY:-}
    healthcheck: {disable: true}
    depends_on:
      api: {condition: service_healthy}

  worker:
    <<: *asra
    profiles: [cluster]
    command: [worker]
    environment: *cluster
    deploy: {replicas: 2}
    healthcheck: {disable: true}
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_started}

  postgres:
    image: postgres:15-bookworm
    profiles: [cluster]
    environment:
      POSTGRES_USER: asra
      # PostgreSQL refuses to start while this is empty.
      POSTGRES_PASSWORD: ${CLUSTER_PASSWORD:-}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, asra]
      interval: 2s
      retries: 30
    restart: unless-stopped

  redis:
    image: redis:7.2-bookworm
    profiles: [cluster]
    # It carries only wake-up calls, so nothing needs saving.
    command: [redis-server, --save, ""]
    restart: unless-stopped

volumes:
  jobs:
  postgres:
  prometheus:
