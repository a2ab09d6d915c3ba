# The options of `peaknorm evaluate`, in the form of manifest parameters. It also takes the shared
# options, which describe BEFORE, and the files --after-provenance and --second-platform.
after_scale:
  type: string
  enum: [intensity, log2, ln, log10, other]
  default: null
  title: Scale of the corrected table
  description: >-
    Read from its provenance, or else recognised beside the uncorrected table. Autoscaled values
    are other, which leaves only the figures that have no unit.
not_used:
  type: array
  default: null
  title: What another tool's correction did not use
  description: >-
    Any of pools, replicates, design, standards, controls, batch and order. Without a provenance,
    whatever is not named here may have been fitted, and is not taken as evidence.
positive_controls:
  type: array
  format: feature-column
  default: null
  title: Positive control features
  description: >-
    Features known to depend on the first design column: a feature column of 1 and 0, or their
    ids. Found if the column is named positiveControl.
true_fold_change:
  type: string
  format: feature-column
  default: null
  title: True fold change column
  description: >-
    The known ratio between the two groups of the first design column, 1 for no change. Found if
    named trueFoldChange.
not_biology:
  type: array
  format: sample-column
  default: null
  advanced: true
  since: "0.2.0"
  title: Columns that are not biology
  description: >-
    Technical columns of the sample table. Any other column may be taken for biology, whose
    differences the correction must keep.
