# Page 00 and the quick tests, on the three systems that users have. The whole suite is .ci/run, on Debian.
name: Systems

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  quick:
    strategy:
      fail-fast: false
      matrix:
        include:
          - system: ubuntu-latest
            chrome: google-chrome
          - system: macos-latest
            chrome: /Applications/Google Chrome.app/Contents/MacOS/Google Chrome
          - system: windows-latest
            chrome: C:\Program Files\Google\Chrome\Application\chrome.exe
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    steps:
      - name: Keep the fixtures' line ends
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: python -m pip install --editable ".[test]"
      - name: Open page 00 on a first start
        run: python -m pytest tests/dashboard/test_first_start.py::test_page_00_can_be_used_without_the_search_code
        env:
          COSVIZ_CHROMIUM: ${{ matrix.chrome }}
      - name: Compile the search code
        if: ${{ !cancelled() }}
        run: python -m cosviz.dashboard.compiling
      - name: Run the quick tests
        if: ${{ !cancelled() }}
        run: python -m pytest --numprocesses auto --dist loadgroup -m "not browser and not slow"
