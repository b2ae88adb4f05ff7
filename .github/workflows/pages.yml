# Publishes the static site on GitHub Pages. It does nothing until it is switched on: see docs/site.md.
name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  export:
    if: vars.COSVIZ_PAGES == 'true'
    runs-on: ubuntu-latest
    env:
      COSVIZ_CACHE: ${{ github.workspace }}/build/runtime
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - uses: actions/cache@v6
        with:
          path: build/runtime
          key: runtime-${{ hashFiles('cosviz/site/runtime.*', 'cosviz/site/browser/compile.mjs') }}
      - run: pip install .
      - run: cosviz export build/site
      - uses: actions/upload-pages-artifact@v5
        with:
          path: build/site

  deploy:
    needs: export
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5
