# A whole cluster. In this folder: docker compose up --scale worker=8
# Only the dashboard is published, on the host's loopback: http://127.0.0.1:8642
# On a shared host, set NEHIVE_PASSWORD (letters and digits) before the first start.
name: nehive

x-nehive: &nehive
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  environment:
    DATABASE_URL: postgresql://nehive:${NEHIVE_PASSWORD:-nehive}@postgres/nehive
    AMQP_URL: amqp://nehive:${NEHIVE_PASSWORD:-nehive}@rabbitmq/%2f
  # Both binaries wait for the services, so these need no health checks.
  depends_on: [postgres, rabbitmq]
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  stop_grace_period: 15s

services:
  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: nehive
      POSTGRES_PASSWORD: ${NEHIVE_PASSWORD:-nehive}
    volumes: ["postgres:/var/lib/postgresql/data"]
    shm_size: 256mb
    restart: unless-stopped

  # No volume: the dispatcher sends lost messages again.
  rabbitmq:
    image: rabbitmq:4
    environment:
      RABBITMQ_DEFAULT_USER: nehive
      RABBITMQ_DEFAULT_PASS: ${NEHIVE_PASSWORD:-nehive}
    restart: unless-stopped

  coordinator:
    <<: *nehive
    command: [nehive, serve, --listen, "0.0.0.0:8642", --no-token]
    ports: ["127.0.0.1:8642:8642"]

  worker:
    <<: *nehive
    command: [nehive-worker, --threads, "${NEHIVE_THREADS:-1}"]

volumes:
  postgres:
