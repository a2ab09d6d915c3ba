position: 6
name: Run a recipe
summary: Run several methods in order, as listed in a recipe.
description: |-
  A recipe is the YAML file that Auto writes, or one of your own. Columns that you choose here override those in its `options`.

      format_version: 1
      steps:
        - method: qc-loess
          parameters: {span: 0.75}
        - method: pqn
inputs:
  recipe: {kind: recipe, title: Recipe, description: The methods and their settings.}
  study: {}
outputs: {study: {}}
options: [shared]
parallel: true
shell: {report: true}
