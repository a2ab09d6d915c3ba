schema_version: 1
id: filter
name: Filter features
category: preparation
summary: Drop features by detection rate, pool RSD, D-ratio or blank ratio.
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
parameters:
  min_detection:
    type: number
    minimum: 0
    maximum: 1
    default: null
    title: Least detection rate in samples
    description: >-
      Keep features that are detected in this share of the samples, such as 0.8. If no limit at all
      is given, it is 0.5.
  min_group_detection:
    type: number
    minimum: 0
    maximum: 1
    default: null
    title: Least detection rate in a group
    description: >-
      Keep features that are detected in this share of a group of the design, such as 0.8. This
      spares a feature that only one group has.
  groups:
    type: string
    enum: [any, all]
    default: any
    title: Groups that must reach it
    description: Whether any one group, or all groups, must reach that rate.
  min_pool_detection:
    type: number
    minimum: 0
    maximum: 1
    default: null
    title: Least detection rate in pools
    description: Keep features that are detected in this share of the pools, such as 0.7.
  max_pool_rsd:
    type: number
    exclusiveMinimum: 0
    maximum: 3
    default: null
    title: Greatest pool RSD
    description: >-
      Keep features whose relative standard deviation in the pools is at most this. Give 0.3 for
      30%.
  max_d_ratio:
    type: number
    exclusiveMinimum: 0
    maximum: 3
    default: null
    title: Greatest D-ratio
    description: >-
      Keep features whose spread in the pools is at most this share of their spread in the samples.
      Give 0.5 for 50%.
  min_blank_ratio:
    type: number
    exclusiveMinimum: 0
    default: null
    title: Least ratio to blanks
    description: >-
      Keep features whose median in the samples is at least this many times that in the blanks,
      such as 3.
  robust:
    type: boolean
    default: false
    title: Robust RSD and D-ratio
    description: >-
      Use the median and the scaled median absolute deviation in place of the mean and SD.
outputs:
  - {name: statistics, title: The metrics that each feature was judged by, rows: features}
citations:
  - doi: 10.1007/s11306-018-1367-3
    text: Broadhurst et al. 2018, Metabolomics 14, 72.
example: {min_detection: 0.8, min_blank_ratio: 3}
docs:
  description: >-
    A feature is dropped if it fails any limit that is given, and the table `dropped` lists each
    limit that it failed. No value is changed.
  equations: |
    A missing value or a zero is not detected. The other metrics use the detected intensities of all batches:

        pool RSD    = sd(pools) / mean(pools)
        D-ratio     = sd(pools) / sd(samples)
        blank ratio = median(samples) / median(blanks)

    A saved model drops the same features from a later study.
  use_when: >-
    features that cannot be trusted should be gone before statistics. Filter by detection and
    blanks first, and by RSD and D-ratio after drift and batch correction.
  avoid_when: >-
    missing values were already imputed, since every feature then counts as detected. The RSD of pools that a
    correction was fitted to is too low, so such a limit is lenient.
  departures: |
    - Internal standards are exempt from the D-ratio and the blank ratio, which they fail by
      design.
    - A feature with too few values for its RSD or D-ratio is dropped. One that no blank has passes
      the blank ratio.
    - Failed pools are left out of every metric.
  checked: >-
    Each metric and limit worked by hand, on intensities and on declared logs: within 1e-12.
