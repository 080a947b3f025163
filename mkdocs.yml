site_name: gsgdsl
site_description: Semantic parsers from a few hundred examples

nav:
  - Home: index.md
  - Three paths:
      - teaching.md
      - tutorial.md
      - writing.md
  - Installing: install.md
  - Recipes:
      - recipes/commands.md
      - recipes/assistant.md
      - recipes/orders.md
      - recipes/database.md
      - recipes/language.md
      - recipes/formalism.md
      - recipes/deploying.md
  - Tools:
      - editors.md
      - workbench.md
      - serving.md
  - Reference:
      - The gsgc command: commands.md
      - files.md
      - auto: auto.md
      - The .gsg language: language.md
      - values.md
      - context.md
      - databases.md
      - knowledge.md
      - vectors.md
      - python.md
      - api.md
      - glossary.md
  - How it works:
      - architecture.md
      - confidence.md
      - spans.md
      - ranking.md
      - induction.md
      - accuracy.md
      - speed.md
  - contributing.md

theme:
  name: material
  font: false # so that the site fetches nothing from elsewhere
  features: [content.code.copy, navigation.footer, navigation.sections]
  palette:
    - { media: "(prefers-color-scheme: light)", scheme: default, primary: teal }
    - { media: "(prefers-color-scheme: dark)", scheme: slate, primary: teal }

markdown_extensions:
  - toc: { permalink: true, toc_depth: 3 }
  - pymdownx.highlight
  - pymdownx.superfences: { preserve_tabs: true } # the pairs have tabs

hooks: [docs/hooks.py]
exclude_docs: |
  hooks.py
  __pycache__/

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., runtime]
          options:
            preload_modules: [gsgrt]
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            docstring_section_style: list

# With --strict, a page that is not listed above fails the build, and so does a broken link.
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
