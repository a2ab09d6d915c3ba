position: 3
name: Process
summary: Filter, correct and check a study, to give a table that is fit for statistics.
description: >-
  Failed injections are removed, then features that are seldom detected or close to the blanks. Auto
  corrects the rest. Then features are filtered by their RSD and D-ratio in held-out pooled QCs,
  which are hidden from the correction. A step that the study cannot support is skipped, and the
  verdict says so. The quality tables say what happened to every feature and injection, and the
  recipe repeats the result.
lists_methods: true
inputs: {study: {}}
outputs:
  study: {title: The processed study}
  feature_quality:
    {title: "Every original feature, with its quality metrics and whether it was kept"}
  injection_quality:
    {title: "Every original injection, with its quality metrics and whether it was kept"}
  recipe: {kind: recipe, file: recipe.yaml, title: Every step that was run}
  verdict: {}
  report: {}
  html_report: {}
options: [shared, subjects]
parallel: true
example: {design: [class]}
shell: {help: "The final table holds only the study samples, unless --keep asks for more."}
knime: {kind: MANIPULATOR}
parameters:
  min_detection:
    type: number
    minimum: 0
    maximum: 1
    default: 0.8
    title: Minimum detection rate
    description: >-
      Keep a feature if it is detected in enough samples, from any group. Enough is this share of
      the size of the smallest group, so 0.8 with a smallest group of 10 asks for 8 samples. 0 turns
      the filter off.
  min_blank_ratio:
    type: number
    minimum: 0
    default: 3
    title: Minimum ratio to blanks
    description: >-
      Keep a feature if its highest samples are at least this many times as high as the blanks. As
      many samples are taken as the smallest group has. 0 turns the filter off.
  min_linearity:
    type: number
    minimum: 0
    maximum: 1
    default: 0
    title: Minimum correlation with dilution
    description: >-
      Keep features that follow a dilution series of the QC with at least this Pearson correlation,
      such as 0.7. 0 turns the filter off.
  max_qc_rsd:
    type: number
    minimum: 0
    maximum: 3
    default: 0.3
    title: Maximum RSD of held-out QCs
    description: >-
      Remove features whose relative standard deviation (RSD) in the held-out QCs is above this.
      Give 0.3 for 30%. 0 turns the filter off.
  max_d_ratio:
    type: number
    minimum: 0
    maximum: 3
    default: 0.5
    title: Maximum D-ratio
    description: >-
      Remove features whose D-ratio is above this. It is the standard deviation of the held-out QCs
      divided by that of the study samples. Give 0.5 for 50%. 0 turns the filter off.
  keep:
    type: string
    enum: [samples, samples-and-qcs, all]
    default: samples
    title: Injections in the final table
    description: >-
      Keep only the study samples, or add the pooled QCs and reference materials, or keep all
      injections, including the blanks and dilution series.
  average_replicates:
    type: boolean
    default: false
    title: Average the replicates
    description: Combine the repeat injections of each specimen into one column.
  impute:
    type: string
    enum: [none, auto, half-minimum, qrilc, low-rank, knn, median, mean]
    default: none
    title: Fill missing values with
    description: >-
      The imputation method. It does not use the groups. With auto, a trial chooses the method.
  transform:
    type: string
    enum: [none, log2, ln, log10, glog, sqrt, cbrt]
    default: none
    title: Transform
    description: As the last step, take a logarithm, the generalized logarithm or a root.
  svg:
    type: boolean
    advanced: true
    default: false
    title: Offer the figures as SVG
    description: Put a link under each figure of the HTML report, which saves it as an SVG file.
  drop_injections:
    type: array
    default: null
    advanced: true
    title: Injections to remove
    description: The ids of injections to remove at the start, such as outliers that you checked.
  keep_failed:
    type: boolean
    default: false
    advanced: true
    title: Keep failed injections
    description: Name the injections that seem to have failed, but do not remove them.
  candidates:
    type: array
    default: null
    advanced: true
    title: More methods to try
    description: A method's id, or a chain of ids joined by +, to try as well as auto's short list.
  skip:
    type: array
    default: null
    advanced: true
    title: Methods to leave out
    description: The id of a method that auto must not choose.
  not_biology:
    type: array
    format: sample-column
    default: null
    advanced: true
    title: Columns that are not biology
    description: >-
      Name the technical columns of the sample table, such as the operator. Any other column may be
      taken for biology, and protected.
