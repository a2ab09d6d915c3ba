# `make docs` builds the manual into site/. docs/scripts/site_hooks.py adds the README as the home
# page, the methods to the navigation, and the files outside docs/ that a page links to.
site_name: peaknorm
site_description: Remove drift, batch effects and other unwanted variation from a peak table
use_directory_urls: false
hooks: [docs/scripts/site_hooks.py]
watch: [README.md]
exclude_docs: |
  /scripts/*
  !/scripts/make_export.py
not_in_nav: /repository/
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Start:
      - Tutorial: tutorial.md
      - Which method, and when: which-method.md
      - Using peaknorm: usage.md
      - File formats:
          - What is read: formats.md
          - Plain tables: plain-tables.md
          - Targeted exports and service labs: targeted-formats.md
          - Output formats: output-formats.md
      - Upgrading from 0.1.0: upgrading.md
  - Commands:
      - process: process.md
      - auto: auto.md
      - compare: compare.md
      - inspect: inspect.md
      - evaluate: evaluate.md
      - merge: merge.md
      - sequence: sequence.md
  - Understanding results:
      - The verdict: verdict.md
      - Tests of each feature: feature-tests.md
      - Time courses and paired designs: subjects.md
      - Missing values: imputation.md
      - NOREVA's criteria: noreva.md
  - Methods:
      - All methods: methods/README.md
      - Validation: methods/validation.md
  - Python, R, Galaxy and KNIME:
      - Python: python.md
      - API reference: api.md
      - Notebooks: notebooks.md
      - AnnData: anndata.md
      - scikit-learn: scikit-learn.md
      - R: r.md
      - Galaxy: galaxy.md
      - KNIME: knime.md
  - Evidence:
      - Accuracy: accuracy.md
      - Speed and scale: speed.md
      - The public studies: data.md
  - Extending:
      - Writing a plugin: plugins.md
      - The plugin contract: plugin-contract.md
      - The toolkit: toolkit.md
      - Adding a format: adding-a-format.md
      - Development: development.md
      - Contributing: contributing.md

theme:
  name: material
  font: false  # the reader's own fonts, so that nothing comes from the network
  palette: {primary: blue grey}
  features: [content.code.copy, navigation.footer, search.highlight]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [build/docs]
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_heading: true
            show_source: false
