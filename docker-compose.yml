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
    FLEETLIFE_DATABASE_URL: postgres://fleetlife@postgres/fleetlife
    # Apart from the URL, so that the password may hold any character.
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env, as .env.example shows}
    FLEETLIFE_BROKER_URL: redis://redis:6379/0
    FLEETLIFE_PUBLIC_URL: ${FLEETLIFE_PUBLIC_URL:-}
    FLEETLIFE_ALLOWED_HOSTS: ${FLEETLIFE_ALLOWED_HOSTS:-}
    FLEETLIFE_TIME_ZONE: ${FLEETLIFE_TIME_ZONE:-}
    FLEETLIFE_API_RATE: ${FLEETLIFE_API_RATE:-}
    FLEETLIFE_LOG_LEVEL: ${FLEETLIFE_LOG_LEVEL:-}
    FLEETLIFE_WEB_PROCESSES: ${FLEETLIFE_WEB_PROCESSES:-}
  volumes:
    - data:/data  # the worker reads the files that the web process stores

services:
  web:
    <<: *fleetlife
    ports:
      - ${FLEETLIFE_LISTEN:-127.0.0.1:8000}:8000
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:8000/health/web/')"]
      interval: 10s
      timeout: 15s
      start_period: 10m  # an upgrade backs up and migrates first

  worker:
    <<: *fleetlife
    command: celery -A fleet.config.celery worker --concurrency ${FLEETLIFE_WORKER_PROCESSES:-2}
    stop_grace_period: 1m
    depends_on:
      web: {condition: service_healthy}  # which has migrated the database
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
      POSTGRES_USER: fleetlife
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
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      timeout: 5s

volumes:
  data:
  postgres:
  redis:
