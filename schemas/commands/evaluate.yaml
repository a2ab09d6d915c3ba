position: 5
name: Evaluate
summary: Show how much noise a correction removed, and how much biology it kept.
description: >-
  The three tables are those of the study **before** correction. The corrected matrix may come from
  peaknorm or from any other tool. Choose the biological design columns, or nothing can be said
  about the biology.
inputs:
  study: {argument: before, title: Uncorrected study, description: The dataMatrix before correction.}
  after: {kind: matrix, title: Corrected study, description: The dataMatrix after correction.}
  after_provenance:
    {kind: provenance, flag: --after-provenance, title: Provenance of the corrected study,
     description: "It says what the correction was fitted to. That cannot count as evidence."}
  second_platform:
    {kind: matrix, flag: --second-platform, title: Data matrix from a second platform,
     description: "The same samples and compounds, under the same ids, from another instrument."}
outputs:
  metrics: {title: "Each metric, before and after"}
  feature_noise: {title: "Each feature's noise, before and after"}
  feature_tests: {title: "Each feature's test of the design, before and after"}
  sample_scores: {title: Each injection's principal component scores}
  verdict: {}
  report: {flag: --out-pdf, aliases: [--out-report-pdf]}
  html_report: {flag: --out-html, aliases: [--out-report-html]}
options: [shared, subjects]
parallel: true
example: {design: [class]}
shell:
  description: >-
    BEFORE is the uncorrected study, and the input options describe it. AFTER is the output of
    peaknorm or of any other tool; the matrix alone is enough. Name the groups with --design.
knime:
  kind: VISUALIZER
  description: >-
    The first three ports take the study **before** correction, and the next three the corrected
    one. Another tool's result comes in through *Read a peak table* or *Table to study*. Choose the
    biological design columns, or nothing can be said about the biology.
parameters:
  assay:
    type: string
    default: null
    since: "0.2.0"
    title: Assay
    description: If the study holds merged assays or ion modes, the one to look at, such as pos.
  after_scale:
    type: string
    enum: [intensity, log2, ln, log10, other]
    default: null
    title: Scale of the corrected table
    description: >-
      Without this, the scale is read from the provenance, or else recognised by comparison with the
      uncorrected table. Choose other for autoscaled values. Only the metrics that have no unit are
      then given.
  not_used:
    type: array
    default: null
    title: What another tool's correction did not use
    description: >-
      Any of pools (the pooled QCs), replicates, design, standards, controls, batch and order.
      Without a provenance, the correction may have been fitted to whatever is not named here, so
      that does not count as evidence.
  positive_controls:
    type: array
    format: feature-column
    default: null
    title: Positive control features
    description: >-
      Features that are known to depend on the first design column. Give their ids, or a feature
      column of 1 and 0. A column named positiveControl is found by itself.
  true_fold_change:
    type: string
    format: feature-column
    default: null
    title: True fold change column
    description: >-
      The known ratio between the two groups of the first design column, where 1 means no change. A
      column named trueFoldChange is found by itself.
  not_biology:
    type: array
    format: sample-column
    default: null
    advanced: true
    since: "0.2.0"
    title: Columns that are not biology
    description: >-
      Name the technical columns of the sample table, such as the operator. Any other column may be
      taken for biology, whose differences the correction must keep.
