name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    # The layout that clang-format checks, and the editors that are tested, are those of Debian 12.
    container:
      image: node:20-bookworm
      # The tests mount small file systems in namespaces of their own, and Chromium needs shared memory.
      options: --init --privileged --shm-size=2g
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/run
