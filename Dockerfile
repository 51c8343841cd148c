# UNTRIED: written without a Docker engine, so this has never been built or run. See docs/operations.md.
FROM node:24-bookworm-slim

RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates curl git openssh-client procps tini \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o node -g node -m 700 /data \
  && install -d -o node -g node /opt/drover

USER node
WORKDIR /opt/drover
COPY --chown=node:node package.json package-lock.json .npmrc ./
RUN npm ci --omit=dev --no-audit --no-fund && npm cache clean --force
COPY --chown=node:node . .
RUN node --input-type=module -e "await (await import('./server/launcher/prepare.mjs')).prepare({ web: true })"

USER root
RUN ln -s /opt/drover/server/launcher/drover.mjs /usr/local/bin/drover
USER node
WORKDIR /home/node

ENV DROVER_DATA_DIR=/data DROVER_HOST=0.0.0.0 DROVER_PORT_RANGE=20000-20399 LANG=C.UTF-8 SHELL=/bin/bash
VOLUME ["/data", "/home/node"]
EXPOSE 4180
HEALTHCHECK --start-period=60s CMD ["curl", "--fail", "--silent", "http://127.0.0.1:4180/readyz"]

# tini reaps what sessions leave behind.
ENTRYPOINT ["tini", "--"]
CMD ["drover", "serve"]
