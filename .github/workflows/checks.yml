name: Checks

on:
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24, 26]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: npm install --global npm@11
      - run: bash .ci/run
        env:
          # The runner has these two already, and Ubuntu packages them only as snaps.
          CHROMIUM_PATH: /usr/bin/google-chrome
          FIREFOX_PATH: /usr/bin/firefox
