name: Checks

on:
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  checks:
    # A later release may lack a package that .ci/run installs, such as webkit2gtk-driver.
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 20
          cache: npm
      - run: npm install --global npm@11
      - run: bash .ci/run
        env:
          # The runner has these two already, and Ubuntu packages them only as snaps.
          CHROMIUM_PATH: /usr/bin/google-chrome
          FIREFOX_PATH: /usr/bin/firefox

  later-nodes:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        node: [22, 24, 26]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: npm install --global npm@11
      - run: npm test
