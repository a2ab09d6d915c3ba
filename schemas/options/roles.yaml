# By role, the options that point it at a column, in the form of manifest parameters.
qc:
  type_column:
    type: string
    format: sample-column
    default: null
    title: Sample type column
    description: >-
      Says which injections are QCs, blanks and samples. Found if named sampleType or the like;
      none turns that off.
  qc_label:
    type: array
    default: null
    advanced: true
    title: Label of the pools
    description: How the sample type column names pooled QCs, if not pool or QC.
  blank_label:
    type: array
    default: null
    advanced: true
    title: Label of the blanks
    description: How the sample type column names blanks, if not blank.
  keep_failed_pools:
    type: boolean
    default: false
    advanced: true
    title: Fit on failed pools too
    description: >-
      Without this, a pool whose whole signal is over 3-fold off its neighbours is named and
      left out of the fit.
  dilution_column:
    type: string
    format: sample-column
    default: null
    advanced: true
    since: "0.2.0"
    title: Dilution column
    description: >-
      The amount or dilution factor of each QC in a dilution series. Found if named dilution;
      none turns that off.
batch:
  batch:
    type: string
    format: sample-column
    default: null
    title: Batch column
    description: >-
      The batch or plate of each injection. Found if named batch or the like; none turns that off.
order:
  order:
    type: string
    format: sample-column
    default: null
    title: Injection order column
    description: >-
      A number, or a date and time. Found if named injectionOrder or the like; none turns that off.
design:
  design:
    type: array
    format: sample-column
    default: null
    title: Biological design columns
    description: The groups or quantities under study, such as class or age. Never guessed.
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
      Injections of one material share a value here. Found if named specimen; none turns that off.
standards:
  standards:
    type: array
    format: feature-column
    default: null
    title: Internal standards
    description: >-
      A feature column of 1 and 0 or of each feature's standard, or the ids of the standards. Found
      if the column is named internalStandard or ISTD; none turns that off.
controls:
  controls:
    type: array
    format: feature-column
    default: null
    title: Negative control features
    description: >-
      Features that the biology does not affect: a feature column of 1 and 0, or their ids.
      Found if the column is named control; none turns that off.
retention:
  retention:
    type: string
    format: feature-column
    default: null
    title: Retention column
    description: >-
      Retention index or time of each feature. Found if named retentionIndex or rt; none turns that
      off.
