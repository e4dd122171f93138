# POSTGRES_PASSWORD=... MQTT_PASSWORD=... docker compose -f docker/compose.yaml up
# The first users' passwords are in the log of the `prepare` service.
name: lotone

x-lotone: &lotone
  build: {context: .., dockerfile: docker/Dockerfile}
  environment:
    DATABASE_URL: postgres://lotone:${POSTGRES_PASSWORD:?choose a password of letters and digits}@postgres/lotone
    REDIS_URL: redis://redis
    LOTONE_URL: ${LOTONE_URL:-http://127.0.0.1:8000}
    LOTONE_LOG_FORMAT: json
    LOTONE_PROXIES: ${LOTONE_PROXIES:-172.16.0.0/12} # Docker's networks; only this machine reaches the port
  env_file: [{path: site.env, required: false}] # any other settings
  volumes: [data:/data]
  init: true
  restart: unless-stopped
  depends_on:
    prepare: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-checked: &checked {interval: 30s, timeout: 20s, start_period: 60s}

services:
  prepare:
    <<: *lotone
    command: [prepare]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}
  web:
    <<: *lotone
    command: [web, --host, 0.0.0.0, --port, "8000", --processes, "2"]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      <<: *checked
      test: [CMD, python, -c, "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/healthz'); exit(c.getresponse().status != 200)"]
  worker:
    <<: *lotone
    command: [worker]
    healthcheck:
      <<: *checked
      test: [CMD, lotone, doctor, --only, worker]
  executor:
    <<: *lotone
    command: [executor]
    healthcheck:
      <<: *checked
      test: [CMD, lotone, doctor, --only, executor]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: lotone
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password of letters and digits}
    volumes: [postgres:/var/lib/postgresql/data]
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, lotone]
      interval: 2s
      retries: 30
  redis:
    image: redis:7
    command: [redis-server, --save, ""] # the database is the truth, so it need keep nothing
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30
  mosquitto:
    image: eclipse-mosquitto:2
    environment:
      MQTT_PASSWORD: ${MQTT_PASSWORD:?choose a password}
    command:
      - sh
      - -c
      - >-
        rm -f /mosquitto/data/passwords
        && mosquitto_passwd -b -c /mosquitto/data/passwords lotone "$$MQTT_PASSWORD"
        && chown mosquitto: /mosquitto/data/passwords
        && exec mosquitto -c /mosquitto/config/mosquitto.conf
    volumes: ["./mosquitto.conf:/mosquitto/config/mosquitto.conf:ro"]
    ports: ["${MQTT_ADDRESS:-127.0.0.1}:1883:1883"] # set it to this machine's address in the cell's network
    restart: unless-stopped
    healthcheck:
      test: [CMD-SHELL, 'mosquitto_pub -h 127.0.0.1 -p 1883 -u lotone -P "$$MQTT_PASSWORD" -t health -n']
      interval: 30s

volumes:
  data:
  postgres:
