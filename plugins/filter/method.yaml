schema_version: 1
id: filter
name: Filter features
category: preparation
summary: Drop features by detection, QC RSD, D-ratio, blank ratio or linearity, and bad injections.
model:
  fit: .method:fit
  apply: .method:apply
needs:
  qc: {required: false}
  design: {required: false}
  standards: {required: false}
works_on: as-is
missing_values: native
blanks: include
unfit_features: include
drops_features: true
drops_injections: true
parameters:
  min_detection:
    type: number
    minimum: 0
    maximum: 1
    default: null
    title: Minimum detection rate in samples
    description: >-
      Keep features that are detected in at least this share of the samples, such as 0.8. If no
      limit at all is given, it is 0.5.
  min_group_detection:
    type: number
    minimum: 0
    maximum: 1
    default: null
    title: Minimum detection rate in a group
    description: >-
      Keep features that are detected in at least this share of a group of the design, such as 0.8.
      This keeps a feature that only one group has.
  groups:
    type: string
    enum: [any, all]
    default: any
    title: Groups that must reach the detection rate
    description: Whether any one group, or all groups, must reach that rate.
  min_pool_detection:
    type: number
    minimum: 0
    maximum: 1
    default: null
    title: Minimum detection rate in QCs
    description: Keep features that are detected in at least this share of the QCs, such as 0.7.
  max_pool_rsd:
    type: number
    exclusiveMinimum: 0
    maximum: 3
    default: null
    title: Maximum QC RSD
    description: >-
      Keep features whose relative standard deviation in the QCs is at most this. Give 0.3 for 30%.
  max_d_ratio:
    type: number
    exclusiveMinimum: 0
    maximum: 3
    default: null
    title: Maximum D-ratio
    description: >-
      Keep features whose spread in the QCs is at most this share of their spread in the samples.
      Give 0.5 for 50%.
  min_blank_ratio:
    type: number
    exclusiveMinimum: 0
    default: null
    title: Minimum ratio of samples to blanks
    description: >-
      Keep features whose median in the samples, or in one group of the design, is at least this
      many times that in the blanks, such as 3.
  robust:
    type: boolean
    default: false
    title: Robust RSD and D-ratio
    description: >-
      Use the median and the scaled median absolute deviation in place of the mean and SD.
  min_linearity:
    type: number
    minimum: 0
    maximum: 1
    default: null
    since: "0.2.0"
    title: Minimum correlation with dilution
    description: >-
      Keep features whose intensity follows the strength of a QC dilution series with at least this
      Pearson correlation, such as 0.7.
  drop_duplicates:
    type: boolean
    default: false
    since: "0.2.0"
    title: Drop exact duplicates
    description: Of features that have the same value in every injection, keep only the first by id.
  drop_failed:
    type: boolean
    default: false
    since: "0.2.0"
    title: Drop failed injections
    description: Drop the QCs and samples that peaknorm identifies as failed injections.
  max_injection_missing:
    type: number
    minimum: 0
    maximum: 1
    default: null
    since: "0.2.0"
    title: Maximum share of missing values in an injection
    description: >-
      Drop the QCs and samples in which more than this share of the features is not detected, such
      as 0.5.
  drop_injections:
    type: array
    items: {type: string}
    default: null
    since: "0.2.0"
    title: Injections to drop
    description: The ids of injections to drop.
  drop_features:
    type: array
    items: {type: string}
    default: null
    since: "0.2.0"
    title: Features to drop
    description: The ids of features to drop.
  reason:
    type: string
    default: named by the user
    since: "0.2.0"
    title: Reason for dropping them
    description: What is recorded for the injections and features that are named by id.
  flag_only:
    type: boolean
    default: false
    since: "0.2.0"
    title: Flag, and drop nothing
    description: >-
      Keep everything, and write what would be dropped, and why, into the status columns of the
      feature and sample tables.
outputs:
  - {name: statistics, title: The metrics that each feature was judged by, rows: features}
citations:
  - doi: 10.1007/s11306-018-1367-3
    text: Broadhurst et al. 2018, Metabolomics 14, 72.
example: {min_detection: 0.8, min_blank_ratio: 3}
docs:
  description: >-
    A feature is dropped if it fails any limit that is given, and the table `dropped` lists each
    limit that it failed. Injections are dropped first and listed in the table `dropped_injections`,
    and features are judged on those that remain. No value is changed.
  equations: |
    A missing value or a zero is not detected, unless it was above the upper limit of
    quantification. The other metrics use the detected intensities of all batches:

        QC RSD      = sd(QCs) / mean(QCs)
        D-ratio     = sd(QCs) / sd(samples)
        blank ratio = median(samples) / median(blanks)
        linearity   = Pearson's r of each strength of the dilution series and its median intensity

    A non-detect in a blank counts as zero. With a design, the blank ratio is that of the highest
    group, if that is higher.

    A saved model drops the same features from a later study, and judges that study's injections by
    the same rules. It drops an injection that was named only if it has the same id and values.
  use_when: >-
    features that cannot be trusted should be gone before statistics. Filter by detection and
    blanks first, and by RSD and D-ratio after drift and batch correction.
  avoid_when: >-
    missing values were already imputed, since every feature then counts as detected. The RSD of QCs
    that a correction was fitted to is too low, so such a limit is lenient.
  departures: |
    - Internal standards are exempt from the D-ratio, the blank ratio and linearity, which they
      fail by design.
    - A feature with too few values for its RSD or D-ratio is dropped. One that most blanks lack
      passes the blank ratio. One that is detected at fewer than 3 strengths has no linearity, and
      is kept with a remark.
    - Failed QCs are left out of every metric. Conditioning injections and diluted QCs never count
      as QCs.
    - The blank ratio is refused if earlier steps moved the samples' level more than 1.5-fold
      against the blanks, as dividing by weight does. After a smaller move, a warning counts the
      features that may pass or fail because of it.
  checked: >-
    Each metric and limit worked by hand, on intensities and on declared logs: within 1e-12.
