position: 4
name: Compare
summary: Rank methods by the noise that they remove and the biology that they keep.
description: >-
  Each method is judged on held-out injections, which are hidden from the method, and is compared
  with the uncorrected study. Trying all the methods can take a long time.
lists_methods: true
inputs: {study: {}}
outputs:
  ranking: {title: "The methods, best first"}
  findings: {title: How far each finding depends on the method}
  verdict: {}
  report: {}
  html_report: {}
  # Text, since an output of the kind `recipe` would be a new port of the released KNIME node.
  recipe: {kind: text, file: recipe.yaml, on_request: true, title: The top of the ranking as a recipe}
options: [shared, subjects]
parallel: true
example: {candidates: [pqn, qc-loess+pqn], design: [class]}
shell: {help: "Name the groups with --design, to see which findings hold across methods."}
knime: {kind: VISUALIZER}
parameters:
  assay:
    type: string
    default: null
    since: "0.2.0"
    title: Assay
    description: If the study holds merged assays or ion modes, the one to look at, such as pos.
  candidates:
    type: array
    default: null
    title: Methods to compare
    description: >-
      A method's id, or a chain of ids joined by +. Without this, every method and sensible chain
      that suits the study is tried. An id may carry settings, as in pqn:reference=pools.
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
  workflows:
    type: boolean
    default: false
    since: "0.2.0"
    title: Scan whole workflows
    description: >-
      Rank every combination of an imputation, a QC correction, a transform and a normalization.
      Listing the steps for any of these four stages also starts a scan.
  imputations:
    type: array
    default: null
    advanced: true
    since: "0.2.0"
    title: Imputations to scan
    description: >-
      The steps for a workflow's first stage, such as none or impute:knn.
  corrections:
    type: array
    default: null
    advanced: true
    since: "0.2.0"
    title: QC corrections to scan
    description: >-
      The steps for a workflow's second stage, such as none or qc-loess.
  transforms:
    type: array
    default: null
    advanced: true
    since: "0.2.0"
    title: Transforms to scan
    description: >-
      The steps for a workflow's third stage, such as none or transform:log2.
  normalizations:
    type: array
    default: null
    advanced: true
    since: "0.2.0"
    title: Normalizations to scan
    description: >-
      The steps for a workflow's last stage, such as none or pqn.
