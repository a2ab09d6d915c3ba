position: 1
name: Merge
summary: Join the tables of several batches, or of several ion modes or assays, as one study.
description: >-
  Batches hold different injections, and their features are matched by id, or by m/z and retention
  time. Assays hold different features, and their samples are matched. Each assay keeps its own run
  order and batches in every later step. Whatever is ambiguous or unmatched is listed. It is never
  guessed.
inputs:
  studies:
    {kind: studies, title: Study,
     description: A batch or an assay. Give batches in the order in which they were run.}
outputs:
  study: {title: The merged study}
  unmatched: {title: The features or injections that not every table has}
  ambiguous: {title: The features or injections that could not be matched with certainty}
  feature_ids: {title: Each feature's original id}
  injection_ids: {title: Each injection's original id}
options: [sheets, read]
shell:
  help: >-
    Each of STUDIES is an export, or a folder of W4M (Workflow4Metabolomics) tables. Give --samples
    once for all of them, or once for each.
knime:
  kind: MANIPULATOR
  description: >-
    The first three ports take one study, and the next three another. For more, connect the result
    to a further Merge node. Batches hold different injections, and their features are matched by
    id, or by m/z and retention time. Assays hold different features, and their samples are matched.
    Each assay keeps its own run order and batches in every later node. Whatever is ambiguous or
    unmatched is listed. It is never guessed.
parameters:
  kind:
    type: string
    enum: [batches, assays]
    default: null
    title: What the tables are
    description: >-
      This is needed only if it is not clear from the samples and features that the tables share.
  names:
    type: array
    default: null
    title: Names of the batches or assays
    description: >-
      One for each table, in their order, such as pos and neg. Without this they are named after
      their files or sheets. A table that has batch names of its own keeps them.
  match_by:
    type: string
    enum: [id, name, mz-rt]
    default: null
    title: Match the features of batches by
    description: >-
      Without this, features are matched by id if the ids are names or come from one peak picking,
      and otherwise by m/z and retention time.
  mz_ppm:
    type: number
    exclusiveMinimum: 0
    maximum: 10000
    default: 10
    title: m/z tolerance in ppm
    description: How far the m/z of one feature may differ between two batches.
  mz_da:
    type: number
    exclusiveMinimum: 0
    default: null
    advanced: true
    title: m/z tolerance in Da
    description: If given, it is used instead of the tolerance in ppm.
  rt_tolerance:
    type: number
    exclusiveMinimum: 0
    default: null
    title: Retention time tolerance
    description: >-
      How far the retention time of one feature may differ between batches, in the first table's
      unit, after a systematic shift is removed. Without this, it is four times the scatter of the
      peaks whose mass is unique, kept between 0.2% and 2% of the run's length.
  keep:
    type: string
    enum: [shared, all]
    default: shared
    title: Features of batches to keep
    description: >-
      Keep the features that every table has (shared), or all of them. With all, a feature has
      missing values in a batch whose table lacks it, although it may well have been in those
      samples.
  match_samples_by:
    type: string
    default: null
    title: Column that matches the samples of assays
    description: >-
      The name of a sample column that every table has. Without this, samples are matched by id,
      even if the ids differ by pos and neg.
  scale:
    type: string
    enum: [intensity, log2, ln, log10]
    default: null
    advanced: true
    title: Scale of the tables
    description: If the values are already logarithms, and no provenance says so, choose which.
