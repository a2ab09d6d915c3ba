position: 3
name: Auto
summary: Choose a method for this study, normalize it, and report.
description: >-
  A short list of methods is tried. Each is judged on held-out injections, which are hidden from the
  method. Choose the biological design columns, so that a method that harms them can be seen. The
  recipe repeats the choice on this study or another.
lists_methods: true
inputs: {study: {}}
outputs:
  study: {}
  ranking: {title: "The methods that were tried, best first"}
  recipe: {kind: recipe, file: recipe.yaml, title: The chosen methods and their settings}
  verdict: {}
  report: {}
  html_report: {}
options: [shared, subjects]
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
    description: A method's id, or a chain of ids joined by +, to try as well as the short list.
  skip:
    type: array
    default: null
    advanced: true
    title: Methods to leave out
    description: A method's id. Chains that include this method are left out too.
  not_biology:
    type: array
    format: sample-column
    default: null
    advanced: true
    since: "0.2.0"
    title: Columns that are not biology
    description: >-
      Name the technical columns of the sample table, such as the operator. Any other column that
      follows the batches or the run order may be taken for biology, and protected.
