schema_version: 1
id: blank-subtract
name: Subtract the blanks
category: preparation
summary: >-
  Subtract each feature's level in the blanks. Values that fall to zero or below become non-detects.
run: .method:subtract
needs:
  batch: {required: true, when: {by_batch: [true]}}
  standards: {required: false}
works_on: intensity
missing_values: native
blanks: include
unfit_features: include
drops_injections: true
removes_values: true
parameters:
  use_blanks:
    type: array
    items: {type: string}
    default: null
    title: Blanks to use
    description: >-
      The ids of the blanks to use, or their labels in the sample table, such as "extraction blank".
      By default, all blanks are used.
  statistic:
    type: string
    enum: [median, mean]
    default: median
    title: Level of the blanks
    description: Subtract the blanks' median, which resists one dirty blank, or their mean.
  by_batch:
    type: boolean
    default: false
    title: Use each batch's own blanks
    description: Subtract from each batch the level of its own blanks. Every batch then needs one.
outputs:
  - {name: background, title: What was subtracted from each feature, rows: features}
citations:
  - doi: 10.1007/s11306-018-1367-3
    text: Broadhurst et al. 2018, Metabolomics 14, 72.
example: {statistic: median}
docs:
  description: >-
    The background that solvents, tubes and extraction add is taken off every other injection. The
    blanks leave the table, so that nothing is subtracted twice or compared with them afterwards.
  equations: |
    With `b[i]` the median or mean of feature `i` in the blanks, where a non-detect counts as zero:

        y'[i, j] = y[i, j] - b[i]      if that is above zero
        y'[i, j] = not detected        otherwise

    A non-detect is a zero among intensities, and a missing value among logs.
  use_when: >-
    features that matter have a steady background, as palmitate does from plastics. Run it on raw
    values, after the blank ratio of `filter`. It is refused after a step that changed the samples
    but not the blanks.
  avoid_when: >-
    a feature is mostly background: subtracting leaves noise, so drop it with `filter`. A blank has
    less ion suppression than a sample, so it may overstate the background.
  departures: |
    - Nothing is subtracted from internal standards, which extraction blanks hold by design. They
      must be marked for that.
    - A blank's value above the upper limit of quantification counts as the feature's highest.
  checked: >-
    The formula worked by hand, on intensities and on declared logs: within 1e-12.
