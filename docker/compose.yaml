# POSTGRES_PASSWORD=... docker compose -f docker/compose.yaml up
# The first users' passwords are in the log of the `prepare` service.
name: lotone

x-lotone: &lotone
  build: {context: .., dockerfile: docker/Dockerfile}
  environment:
    DATABASE_URL: postgres://lotone:${POSTGRES_PASSWORD:?choose a password}@postgres/lotone
    REDIS_URL: redis://redis
    LOTONE_URL: ${LOTONE_URL:-http://127.0.0.1:8000}
  volumes: [data:/data]
  restart: unless-stopped
  depends_on:
    prepare: {condition: service_completed_successfully}
    redis: {condition: service_started}

services:
  prepare:
    <<: *lotone
    command: prepare
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}
  web:
    <<: *lotone
    command: web --host 0.0.0.0
    ports: ["127.0.0.1:8000:8000"]
  worker:
    <<: *lotone
    command: worker
  executor:
    <<: *lotone
    command: executor
  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: lotone
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password}
    volumes: [postgres:/var/lib/postgresql/data]
    restart: unless-stopped
    healthcheck:
      test: pg_isready -h 127.0.0.1 -U lotone
      interval: 2s
      retries: 30
  redis:
    image: redis:7
    restart: unless-stopped

volumes:
  data:
  postgres:
