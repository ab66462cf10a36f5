# Copy .env.example to .env and fill it in, then: docker compose up --build --detach
name: fleetlife

x-service: &service
  restart: unless-stopped
  logging:
    driver: local  # rotates by itself

x-fleetlife: &fleetlife
  <<: *service
  build: .
  init: true
  environment:
    FLEETLIFE_SECRET_KEY: ${FLEETLIFE_SECRET_KEY:?set it in .env, as .env.example shows}
    FLEETLIFE_DATABASE_URL: postgres://fleetlife_app@postgres/fleetlife
    # Apart from the URL, so that the password may hold any character.
    PGPASSWORD: ${APP_DATABASE_PASSWORD:?set it in .env, as .env.example shows}
    FLEETLIFE_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env, as .env.example shows}@redis:6379/0
    FLEETLIFE_PUBLIC_URL: ${FLEETLIFE_PUBLIC_URL:-}
    FLEETLIFE_ALLOWED_HOSTS: ${FLEETLIFE_ALLOWED_HOSTS:-}
    FLEETLIFE_PROXIES: ${FLEETLIFE_PROXIES:-}
    FLEETLIFE_TIME_ZONE: ${FLEETLIFE_TIME_ZONE:-}
    FLEETLIFE_API_RATE: ${FLEETLIFE_API_RATE:-}
    FLEETLIFE_LOG_LEVEL: ${FLEETLIFE_LOG_LEVEL:-}
    FLEETLIFE_WEB_PROCESSES: ${FLEETLIFE_WEB_PROCESSES:-}
    FLEETLIFE_JOB_LEASE_SECONDS: ${FLEETLIFE_JOB_LEASE_SECONDS:-}
    FLEETLIFE_UPLOAD_QUOTA_MB: ${FLEETLIFE_UPLOAD_QUOTA_MB:-}
    FLEETLIFE_PREVIEW_DAYS: ${FLEETLIFE_PREVIEW_DAYS:-}
    FLEETLIFE_MARKING: ${FLEETLIFE_MARKING:-}
    FLEETLIFE_IDLE_MINUTES: ${FLEETLIFE_IDLE_MINUTES:-}
    FLEETLIFE_CODES_REQUIRED_FOR: ${FLEETLIFE_CODES_REQUIRED_FOR:-}
    FLEETLIFE_BACKUP_AT: ${FLEETLIFE_BACKUP_AT:-}
    FLEETLIFE_BACKUP_DIR: ${FLEETLIFE_BACKUP_DIR:-}
    FLEETLIFE_BACKUP_KEEP_DAYS: ${FLEETLIFE_BACKUP_KEEP_DAYS:-}
    FLEETLIFE_BACKUP_PUBLIC_KEY: ${FLEETLIFE_BACKUP_PUBLIC_KEY:-}
    FLEETLIFE_LDAP_URL: ${FLEETLIFE_LDAP_URL:-}
    FLEETLIFE_LDAP_BASE: ${FLEETLIFE_LDAP_BASE:-}
    FLEETLIFE_LDAP_BIND_DN: ${FLEETLIFE_LDAP_BIND_DN:-}
    FLEETLIFE_LDAP_BIND_PASSWORD: ${FLEETLIFE_LDAP_BIND_PASSWORD:-}
    FLEETLIFE_LDAP_NAME_ATTRIBUTE: ${FLEETLIFE_LDAP_NAME_ATTRIBUTE:-}
    FLEETLIFE_LDAP_CA_FILE: ${FLEETLIFE_LDAP_CA_FILE:-}
    FLEETLIFE_LDAP_UNENCRYPTED: ${FLEETLIFE_LDAP_UNENCRYPTED:-}
  volumes:
    - data:/data  # the worker reads the files that the web process stores

services:
  # Gives FleetLife a role that is no superuser. It runs once at each `up`, so an older volume gets one too.
  role:
    image: postgres:15
    restart: "no"
    command: [psql, --host, postgres, --username, fleetlife, --file, /app_role.sql]
    environment:
      PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env, as .env.example shows}
      APP_DATABASE_PASSWORD: ${APP_DATABASE_PASSWORD:?set it in .env, as .env.example shows}
    volumes:
      - ./fleet/operations/app_role.sql:/app_role.sql:ro
    depends_on:
      postgres: {condition: service_healthy}

  # Backs up and upgrades the database. If that fails, it stays stopped, and so does the rest.
  prepare:
    <<: *fleetlife
    restart: "no"
    command: fleetlife serve --prepare
    depends_on:
      role: {condition: service_completed_successfully}
      redis: {condition: service_healthy}

  web:
    <<: *fleetlife
    command: gunicorn --config python:fleet.config.gunicorn fleet.config.wsgi
    ports:
      - ${FLEETLIFE_LISTEN:-127.0.0.1:8000}:8000
    depends_on:
      prepare: {condition: service_completed_successfully}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:8000/health/web/')"]
      interval: 10s
      timeout: 15s
      start_period: 1m

  worker:
    <<: *fleetlife
    command: celery -A fleet.config.celery worker --concurrency ${FLEETLIFE_WORKER_PROCESSES:-2}
    stop_grace_period: 1m
    depends_on:
      prepare: {condition: service_completed_successfully}
    healthcheck:
      test: [CMD-SHELL, "celery -A fleet.config.celery inspect ping --timeout 10 --destination celery@$$(hostname)"]
      interval: 60s
      timeout: 30s
      start_period: 1m

  postgres:
    <<: *service
    image: postgres:15
    shm_size: 256mb
    environment:
      POSTGRES_USER: fleetlife  # the superuser, which only the role service uses
      POSTGRES_DB: fleetlife
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env, as .env.example shows}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the image's temporary first server does not listen on.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, fleetlife]
      interval: 5s
      timeout: 5s
      start_period: 1m

  redis:
    <<: *service
    image: redis:7
    command: [redis-server, --requirepass, "${REDIS_PASSWORD:?set it in .env, as .env.example shows}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env, as .env.example shows}
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
      timeout: 5s

volumes:
  data:
  postgres:
  redis:
