# The manual: `make docs` builds it into build/docs. It loads nothing from the network.
site_name: Interlink
site_description: Day-ahead scheduling of coupled power, gas, heat and hydrogen systems under uncertainty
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

hooks: [docs/navigation.py, docs/typeset.py]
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
