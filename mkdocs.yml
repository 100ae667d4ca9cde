site_name: cfdsah
site_description: CFD of roughened solar air heater ducts
strict: true
use_directory_urls: false

theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 2
extra_css: [site.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            members_order: source
            filters: ["!^_", "!^to_dict$"]

nav:
  - index.md
  - Getting started: [install.md, tutorial.md]
  - How-to:
      - commands.md
      - cluster.md
      - walls.md
      - accuracy.md
      - resolved.md
      - gpu.md
      - optimise.md
      - report.md
      - fitting.md
      - rig-data.md
      - collector.md
      - yield.md
      - python.md
      - openfoam.md
      - adding-a-shape.md
  - Reference:
      - study-file.md
      - geometries.md
      - results.md
      - tables.md
      - correlations.md
      - bibliography.md
  - Method and evidence:
      - method.md
      - validation.md
      - atlas.md
      - sawtooth-study.md
      - performance.md
      - architecture.md
