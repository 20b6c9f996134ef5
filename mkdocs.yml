site_name: uncertain-dose
site_description: Public dose, permissible releases and protection zones, with their uncertainty
site_dir: build/manual
use_directory_urls: false # so that the site opens from a folder, with no server
strict: true
hooks: [docs/hooks.py]
exclude_docs: |
  /*.py
  __pycache__/
watch: [uncertain_dose]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # web fonts would need the network
  features: [navigation.tabs, navigation.footer, navigation.top, content.code.copy, search.highlight]
  palette:
    primary: blue grey
    accent: deep orange
extra_css: [manual.css]

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # Anchors keep their Cyrillic letters, as they do where a page is read as a plain file.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

plugins:
  - search:
      lang: [en, ru]
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: [docs/field_comments.py]
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

nav:
  - Home: index.md
  - User's guide:
      - Installing and a first run: guide/first-run.md
      - The ideas: guide/ideas.md
      - Reading the report: guide/report.md
      - Tutorial: guide/tutorial.md
      - Учебный пример: guide/tutorial.ru.md
      - A site and its weather: guide/site.md
      - From a dose to ПДВ and zones: guide/limits.md
      - Discharges and the whole facility: guide/discharges.md
      - Your own uncertainty and measurements: guide/uncertainty.md
      - What matters most: guide/what-matters.md
      - Calibrating to your monitoring: guide/calibration.md
      - Errors and warnings: guide/errors.md
      - Python: python.md
      - Running on a cluster: guide/cluster.md
      - Upgrading: upgrading.md
  - Methods:
      - Releases to air: methods/air.md
      - Nuclides in air: methods/nuclides.md
      - Permissible releases and zones: methods/air-limits.md
      - Discharges to water: methods/water.md
      - The whole facility: methods/facility.md
      - Nuclear medicine: methods/medical.md
      - Chemical intake: methods/chemical.md
      - Chemical and physical compliance: methods/compliance.md
      - Default distributions: methods/defaults.md
      - Statistics: methods/statistics.md
      - Calibration: methods/calibration.md
      - Sensitivity: methods/sensitivity.md
  - Validation:
      - Measurements and reference values: validation.md
      - Performance: performance.md
  - Reference:
      - Commands and results: reference/command-line.md
      - The study file: reference/study-file.md
      - Reading tables: reference/tables.md
      - Weather: reference/weather.md
      - Measurements: reference/monitoring.md
      - Observations: reference/observations.md
      - Coefficient tables: reference/data.md # docs/hooks.py brings it from the package
      - The format of ensemble.h5: reference/hdf5-format.md
      - Python API:
          - Studies and distributions: reference/api.md
          - Results: reference/api-results.md
          - Equations: reference/api-physics.md
      - Architecture: architecture.md
