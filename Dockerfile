# node-mpi on MPICH, built and ready. Give the container more shared memory than Docker's 64 MB:
#   docker build -t node-mpi .
#   docker run --rm --init --shm-size=1g node-mpi            # the solver on 16 ranks
#   docker run --rm --init --shm-size=1g node-mpi npm test
ARG BASE=docker.io/library/node:22-bookworm-slim
FROM ${BASE}

RUN apt-get update \
  && apt-get install --yes --no-install-recommends g++ make python3 mpich libmpich-dev \
  && rm -rf /var/lib/apt/lists/* \
  && useradd --create-home mpi \
  && install --directory --owner mpi --group mpi /home/mpi/node-mpi

USER mpi
WORKDIR /home/mpi/node-mpi

COPY --chown=mpi:mpi package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund && npm cache clean --force

COPY --chown=mpi:mpi . .
RUN npm run build

CMD ["npm", "start"]
