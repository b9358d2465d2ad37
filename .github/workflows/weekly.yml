# GitHub disables a workflow with a schedule after 60 idle days. So this one stands apart from that which publishes.
name: Slow tests

on:
  schedule:
    - cron: "23 5 * * 1"  # weekly, since dependencies move while the book stands still
  workflow_dispatch:

permissions:
  contents: read

jobs:
  slow:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        target: [test-explorer, test-far, test-wheel, test-unpinned, test-processor, test-scripts, test-browsers, neighbours]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: |  # the newest, for the reader's install; then one that the pins support, for make
            3.x
            3.13
      - if: matrix.target == 'test-browsers'  # the runner has Firefox
        run: sudo apt-get update && sudo apt-get install -y webkit2gtk-driver xvfb
      - run: make ${{ matrix.target }}
