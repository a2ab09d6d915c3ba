# By role, the options that point it at a column, in the form of manifest parameters.
qc:
  type_column:
    type: string
    format: sample-column
    default: null
    title: Sample type column
    description: >-
      The column that says which injections are pooled QCs, blanks and samples. Without this, a
      column named sampleType or the like is used. Give none to use no column.
  qc_label:
    type: array
    default: null
    advanced: true
    title: Label of the QCs
    description: How the sample type column names pooled QCs, if not as pool or QC.
  blank_label:
    type: array
    default: null
    advanced: true
    title: Label of the blanks
    description: How the sample type column names blanks, if not as blank.
  keep_failed_pools:
    type: boolean
    default: false
    advanced: true
    title: Fit on failed QCs too
    description: >-
      Without this, a QC whose whole signal is over 3-fold higher or lower than that of its
      neighbours is named in a warning and left out of the fit.
  dilution_column:
    type: string
    format: sample-column
    default: null
    advanced: true
    since: "0.2.0"
    title: Dilution column
    description: >-
      The amount or dilution factor of each QC in a dilution series. Without this, a column named
      dilution is used. Give none to use no column.
batch:
  batch:
    type: string
    format: sample-column
    default: null
    title: Batch column
    description: >-
      The batch or plate of each injection. Without this, a column named batch or the like is used.
      Give none to use no column.
order:
  order:
    type: string
    format: sample-column
    default: null
    title: Injection order column
    description: >-
      Each injection's place in the run, as a number or as a date and time. Without this, a column
      named injectionOrder or the like is used. Give none to use no column.
design:
  design:
    type: array
    format: sample-column
    default: null
    title: Biological design columns
    description: >-
      The groups or quantities under study, such as class or age. These columns are never guessed.
  categorical:
    type: array
    format: sample-column
    default: null
    advanced: true
    title: Design columns whose numbers are group codes
    description: Without this, a design column of numbers is taken as a quantity.
replicates:
  replicates:
    type: string
    format: sample-column
    default: null
    title: Replicate column
    description: >-
      Repeat injections of one specimen, a replicate group, have the same value in this column.
      Without this, a column named specimen is used. Give none to use no column.
standards:
  standards:
    type: array
    format: feature-column
    default: null
    title: Internal standards
    description: >-
      Give the ids of the internal standards, or a feature column that marks them with 1 and 0, or
      one that names each feature's internal standard. Without this, a column named internalStandard
      or ISTD is used. Give none to use no column.
controls:
  controls:
    type: array
    format: feature-column
    default: null
    title: Negative control features
    description: >-
      Features that the biology does not affect. Give their ids, or a feature column of 1 and 0.
      Without this, a column named control is used. Give none to use no column.
retention:
  retention:
    type: string
    format: feature-column
    default: null
    title: Retention column
    description: >-
      The retention index or time of each feature. Without this, a column named retentionIndex or rt
      is used. Give none to use no column.
