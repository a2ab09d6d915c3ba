position: 3
name: Auto
summary: Choose a method for this study, normalize it, and report.
description: >-
  A short list of methods is tried, and judged on injections that were hidden from them. Choose the
  biological design columns, so that a method that harms them can be seen. The recipe repeats the
  choice on this study or another.
lists_methods: true
inputs: {study: {}}
outputs:
  study: {}
  ranking: {title: "The methods that were tried, best first"}
  recipe: {kind: recipe, file: recipe.yaml, title: What was chosen}
  verdict: {}
  report: {}
  html_report: {}
options: [shared]
parallel: true
example: {design: [class]}
shell: {help: "Name the groups with --design. Nothing is dropped or imputed."}
knime: {kind: MANIPULATOR}
parameters:
  candidates:
    type: array
    default: null
    advanced: true
    title: More methods to try
    description: A method's id, or a chain of ids joined by +, to try beside the short list.
  skip:
    type: array
    default: null
    advanced: true
    title: Methods to leave out
    description: A method's id. Chains that hold it are left out too.
  not_biology:
    type: array
    format: sample-column
    default: null
    advanced: true
    since: "0.2.0"
    title: Columns that are not biology
    description: >-
      Technical columns of the sample table. Any other column that follows the batches or the run
      order may be taken for biology, and protected.
