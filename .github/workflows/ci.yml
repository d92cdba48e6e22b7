name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  verify:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    # .ci/run installs Debian's packages, among them a Chromium and a driver that match.
    container:
      image: debian:12
      options: --init --shm-size=1g
    env:
      LANG: C.UTF-8
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: /root/.m2/repository
          key: maven-${{ hashFiles('**/pom.xml') }}
          restore-keys: maven-
      # The last is the one that builds. One test runs the command on the other.
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: |
            25
            17
      - run: RECENT_JAVA_HOME=$JAVA_HOME_25_X64 .ci/run -Pcoverage
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: reports
          path: |
            cli/target/coverage
            */target/surefire-reports
            */target/failsafe-reports
