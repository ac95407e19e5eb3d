name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    # .ci/run installs Debian's Chromium, which Ubuntu does not package. Some tests kill processes, and init reaps them.
    container:
      image: node:20-bookworm
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # One test copies the checkout with git, and the container's user does not own it.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      # The tests take PostgreSQL from conda-forge.
      - uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
      - run: .ci/run
      - if: failure()
        uses: actions/upload-artifact@v5
        with:
          name: test-results
          path: test-results
          if-no-files-found: ignore
