name: tanebi

x-tanebi: &tanebi
  build: { context: .., dockerfile: deploy/Dockerfile }
  env_file: .env
  environment:
    DATABASE_URL: postgresql://tanebi:${POSTGRES_PASSWORD:?}@postgres/tanebi
    REDIS_URL: redis://redis/0
  init: true
  restart: unless-stopped
  depends_on:
    setup: { condition: service_completed_successfully }
    redis: { condition: service_started }

services:
  setup:
    <<: *tanebi
    command: [setup]
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  web:
    <<: *tanebi
    command: [web, "--bind=0.0.0.0:8000"]
    # Only the proxy may reach it, since its forwarding headers are believed.
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/ready/')"]
      interval: 30s

  worker:
    <<: *tanebi
    command: [worker, --concurrency=2]

  beat:
    <<: *tanebi
    command: [beat]

  postgres:
    image: postgres:18
    command: -c shared_buffers=1GB -c max_wal_size=4GB -c jit=off
    environment:
      POSTGRES_USER: tanebi
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ["database:/var/lib/postgresql"]
    shm_size: 256mb
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=tanebi]
      interval: 5s

  # It holds nothing that matters, so it has no volume.
  redis:
    image: redis:7
    command: [redis-server, --save, ""]
    restart: unless-stopped

volumes:
  database:
