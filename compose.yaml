# UNTRIED: written without a Docker engine, so this has never been run. See docs/operations.md.
services:
  drover:
    build: .
    restart: unless-stopped
    ports:
      - '127.0.0.1:4180:4180'
      # For previews.
      - '127.0.0.1:20000-20399:20000-20399'
    environment:
      DROVER_LOG_FORMAT: json
    volumes:
      - data:/data
      # Projects, and the agents' own settings and logins.
      - home:/home/node
    # Postgres needs more than Docker's 64 MB.
    shm_size: 256m

volumes:
  data:
  home:
