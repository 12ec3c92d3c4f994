site_name: hkdist
theme: mkdocs
validation:
  omitted_files: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options: {show_root_heading: true, show_source: false, members_order: source}
nav:
  - index.md
  - installing.md
  - Shortest tours: [solving.md, input.md, proofs.md]
  - Learned bounds:
      [concepts.md, tutorial.md, training.md, evaluation.md, models.md, extending.md, clusters.md]
  - Reference: [configuration.md, api.md, architecture.md]
  - Results: [benchmarks.md, paper.md]
