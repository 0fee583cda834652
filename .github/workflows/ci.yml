name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  image:
    name: Tests and solver in the image
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: docker build --tag node-mpi .
      - run: docker run --rm --init --shm-size=1g node-mpi npm test
      - run: docker run --rm --init --shm-size=1g node-mpi

  checks:
    name: Linters and tests on both MPIs
    runs-on: ubuntu-latest
    timeout-minutes: 60
    container:
      image: node:20-bookworm
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/run
