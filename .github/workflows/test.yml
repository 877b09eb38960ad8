# What a user does on each system: run the tests, install with pip, and run the worked example.
# .ci/run checks much more, on Debian alone.
name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: "10.0.x"
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: dotnet test
      - run: python -m pip install ".[rf]" matplotlib scipy
      - run: python -W ignore -m unittest test_design test_family test_loader test_measurement test_solution
        working-directory: tests/python
        env:
          QNMFAST: ${{ github.workspace }}/artifacts/bin/QnmFast.Cli/debug/qnmfast-cli
      - run: python examples/notch_filter.py results
