# Pressmark on PostgreSQL, with Solr on offer beside the embedded engine. See docs/deploying.md.
name: pressmark

services:
  pressmark:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    init: true
    restart: unless-stopped
    ports: ["127.0.0.1:8000:8000"]
    environment:
      PRESSMARK_PUBLIC_URL: ${PRESSMARK_PUBLIC_URL:-http://127.0.0.1:8000}
      PRESSMARK_DATABASE_URL: postgres://pressmark:${POSTGRES_PASSWORD}@postgres/pressmark
      PRESSMARK_SOLR_URL: http://solr:8983/solr
    volumes: [data:/data]
    depends_on:
      postgres: {condition: service_healthy}
      solr: {condition: service_started}

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: pressmark
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put a password of letters and digits in deploy/.env}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, pressmark]
      interval: 5s

  solr:
    image: solr:9.10
    restart: unless-stopped
    volumes:
      - solr:/var/solr
      - ../engines/solr/configsets:/opt/pressmark-configsets:ro
    command:
      - bash
      - -c
      - init-var-solr && mkdir -p /var/solr/data/configsets
        && cp -r /opt/pressmark-configsets/. /var/solr/data/configsets && exec solr-foreground

volumes:
  data:
  postgres:
  solr:
