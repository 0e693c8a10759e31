name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          # The checks against the last release unpack its commit.
          fetch-depth: 0
      # The instruction budgets are counted with this compiler.
      - run: rustup toolchain install 1.95 --profile default && rustup default 1.95
      # xtask installs system packages only as root, and never runs sudo itself.
      - run: >
          sudo apt-get update && sudo apt-get install --yes --no-install-recommends
          qemu-system-arm gcc-arm-none-eabi libnewlib-arm-none-eabi gcc-avr avr-libc simavr
      - run: bash .ci/run
