site_name: Online arena
site_description: Break online algorithms with a referee, exact optima, adversaries and a fuzzer
# Links end in .html, so that the built site also works when opened from disk.
use_directory_urls: false

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, toc.follow]

nav:
  - Overview: index.md
  - Tutorial: tutorial.md
  - How-to guides:
      - your-algorithm.md
      - ordinary-code.md
      - python.md
      - your-data.md
      - search.md
      - campaigns.md
      - reports.md
      - environments.md
      - learning.md
      - new-problem.md
  - Reference:
      - commands.md
      - files.md
      - adversaries.md
      - glossary.md
      - architecture.md
      - speed.md
  - API reference:
      - api/functions.md
      - api/results.md
      - api/options.md
      - api/problems.md
      - api/algorithms.md
      - api/adversaries.md
      - api/hypothesis.md
      - api/toolkit.md
  - The papers:
      - algorithms.md
      - facilities.md
      - service.md
      - network.md
      - theorems.md
      - findings.md
      - references.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - admonition
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            preload_modules: [adversaries, arena, properties]
            docstring_style: google
            filters: ["!^_"]
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
