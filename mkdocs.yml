site_name: hkdist
theme: {name: mkdocs, highlightjs: false}  # so that the site loads nothing from elsewhere
validation:
  omitted_files: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            separate_signature: true
            show_source: false
            members_order: source
nav:
  - Home: index.md
  - installing.md
  - Shortest tours: [solving.md, planning.md, windows.md, input.md, proofs.md]
  - Learned bounds:
      [concepts.md, tutorial.md, training.md, evaluation.md, models.md, extending.md, steering.md,
       clusters.md]
  - Reference: [configuration.md, api.md, proof-rules.md, proof-format.md, architecture.md]
  - Results: [benchmarks.md, paper.md]
