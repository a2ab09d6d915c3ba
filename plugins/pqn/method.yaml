schema_version: 1
id: pqn
name: Probabilistic quotient normalization
category: per-sample
summary: Divide each injection by its median quotient to a reference.
model:
  fit: .method:fit
  apply: .method:apply
needs:
  qc: {required: true, when: {reference: [pools]}}
works_on: intensity
missing_values: native
parameters:
  reference:
    type: string
    enum: [auto, pools, samples, group]
    default: auto
    title: Reference
    description: >-
      The injections whose median is the reference. "auto" takes the group if one is named,
      otherwise the pooled QCs ("pools") if there are any, and otherwise all samples.
  group_column:
    type: string
    format: sample-column
    default: null
    title: Column of the reference group
    description: The sample column that holds the reference group, such as class.
  group:
    type: string
    default: null
    title: Reference group
    description: The reference group's value in that column, such as control.
outputs:
  - {name: factors, title: The dilution factor of each injection, rows: samples}
citations:
  - doi: 10.1021/ac051632c
    text: Dieterle et al. 2006, Analytical Chemistry 78, 4281-4290.
example: {reference: pools}
docs:
  description: >-
    A more dilute sample is lower in every feature by the same factor. The median of a sample's
    quotients to a reference finds that factor, and a few large or changed features cannot pull it.
  equations: |
    With `r[i]` the median of feature `i` over the reference injections:

        d[j]     = median over i of y[i, j] / r[i]
        y'[i, j] = y[i, j] / d[j]

    A saved model keeps `r`.
  use_when: samples differ in dilution or amount, as urine does, and most features do not change.
  avoid_when: >-
    many features change in one direction between the groups, since part of that change is then
    removed. It does not correct drift that differs by feature.
  departures: |
    - The paper first scales each spectrum to a constant sum. That cancels out of each quotient
      and only touches the reference, so it is left out and the study keeps its level. Run `total`
      first to have it.
    - The Normalization tool of W4M (Workflow4Metabolomics) takes the median for each feature
      instead of each sample, so its numbers differ.
  checked: The formula worked by hand, and planted dilutions recovered exactly.
selection: {follows: [pools, batch]}
