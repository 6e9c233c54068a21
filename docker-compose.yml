x-claimflow: &claimflow
  build: .
  restart: unless-stopped
  stop_grace_period: 20s
  depends_on:
    mongodb: { condition: service_healthy }
    redis: { condition: service_healthy }
  # Any setting can go into .env. Those under `environment` come first, because the containers depend on them.
  env_file:
    - { path: .env, required: false }
  environment:
    HOST: 0.0.0.0
    PORT: '3000'
    DATA_DIR: /data
    MONGODB_URI: mongodb://mongodb:27017/claimflow?replicaSet=rs0
    REDIS_URL: redis://redis:6379
    PUBLIC_URL: ${PUBLIC_URL:-http://127.0.0.1:3000}
    ADMIN_EMAIL: ${ADMIN_EMAIL:-}
    COMPANY_GSTIN: ${COMPANY_GSTIN:-}
    SMTP_URL: ${SMTP_URL:-}
  volumes:
    # Holds the generated token secret.
    - claimflow:/data

services:
  api:
    <<: *claimflow
    command: [serve]
    ports: ['127.0.0.1:3000:3000']

  worker:
    <<: *claimflow
    command: [worker, --health-port, '3000']

  mongodb:
    image: mongo:8.0
    restart: unless-stopped
    environment:
      # Without this, MongoDB 8.0 is reported to crash on new Linux kernels.
      GLIBC_TUNABLES: glibc.pthread.rseq=1
    command: [--replSet, rs0, --bind_ip_all]
    volumes: ['mongodb:/data/db']
    healthcheck:
      # The first check also starts the replica set.
      test:
        - CMD
        - mongosh
        - --quiet
        - --eval
        - >-
          try { rs.status() } catch { rs.initiate({ _id: 'rs0', members: [{ _id: 0, host: 'mongodb:27017' }] }) };
          quit(db.hello().isWritablePrimary ? 0 : 1)
      interval: 5s
      timeout: 10s
      retries: 24

  redis:
    image: redis:7.4-alpine
    restart: unless-stopped
    command: [redis-server, --appendonly, 'yes', --maxmemory-policy, noeviction]
    volumes: ['redis:/data']
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      timeout: 3s
      retries: 12

volumes:
  claimflow:
  mongodb:
  redis:
