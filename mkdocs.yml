# The manual: `make docs` builds it into build/docs. It loads nothing from the network.
site_name: Interlink
site_description: Day-ahead scheduling of coupled power, gas, heat and hydrogen systems under wind intervals
site_dir: build/docs
use_directory_urls: false  # so that the pages open from disk
exclude_docs: |
  *.py
  __pycache__/

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections]
extra_css: [manual.css]

hooks: [docs/typeset.py]
markdown_extensions:
  - pymdownx.arithmatex: {generic: true, inline_syntax: [dollar], block_syntax: [dollar]}
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Overview: index.md
  - Tutorial:
      - A system of your own: tutorial.md
  - How-to guides:
      - Install: install.md
      - Which method do I need?: uncertainty.md
      - Compare variants: variants.md
      - Join a grid and a gas network: join.md
      - Import from PyPSA: pypsa.md
      - Fit a band: calibration.md
      - Long cases in windows: windows.md
      - Back-test: backtest.md
      - Run on a cluster: cluster.md
      - Troubleshooting: troubleshooting.md
  - Reference:
      - Command line: cli.md
      - Python API: python.md
      - Workflow and config: workflow.md
      - Case format: case-format.md
      - Case reference: case-reference.md
      - File spellings: file-spellings.md
      - Importers: importers.md
      - A solve's files: results.md
      - A study's report: report.md
      - Audit: audit.md
      - Glossary: glossary.md
  - Explanation:
      - The default study: findings.md
      - Model: model.md
      - Method: method.md
      - Reading the intervals: intervals.md
      - Between the hours: replay.md
      - Outages: security.md
      - Validation: validation.md
      - Performance: performance.md
      - Data and credits: data.md
      - Architecture: architecture.md
