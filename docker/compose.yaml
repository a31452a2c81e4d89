# Two read-only replicas behind nginx, at http://127.0.0.1:8000. See docs/deploying.md.
name: scops

x-replica: &replica
  build: ..
  restart: unless-stopped
  volumes:
    - ${DATA:-../app/example}:/data:ro
  environment:
    SCOPS_TOKEN:
    # The replicas publish no port, so from outside only nginx reaches them.
    SCOPS_TRUSTED_PROXY: 10.0.0.0/8 172.16.0.0/12 192.168.0.0/16

services:
  replica1: *replica
  replica2: *replica
  nginx:
    image: nginx:stable-alpine
    restart: unless-stopped
    volumes:
      - ./nginx.conf:/etc/nginx/nginx.conf:ro
    ports:
      - ${LISTEN:-127.0.0.1:8000}:8080
    depends_on:
      replica1: { condition: service_healthy, restart: true }
      replica2: { condition: service_healthy, restart: true }
