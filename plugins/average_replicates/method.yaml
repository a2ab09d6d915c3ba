schema_version: 1
id: average-replicates
name: Average technical replicates
category: preparation
summary: Combine the repeated injections of each sample into one column.
run: .method:average
needs:
  replicates: {required: true}
  qc: {required: false}
  design: {required: false}
works_on: intensity
missing_values: native
unfit_features: include
drops_injections: true
combines_injections: true
removes_values: true
parameters:
  statistic:
    type: string
    enum: [mean, median, geometric]
    default: mean
    title: Average
    description: The mean, the median or the geometric mean of a group's intensities.
  min_detected:
    type: number
    minimum: 0
    maximum: 1
    default: 0
    title: Minimum share of replicates with a value
    description: >-
      A feature that is detected in a smaller share of a group's injections is missing for that
      group. With 0, one value is enough; 0.6 asks for two of three.
  average_qcs:
    type: boolean
    default: false
    title: Average the QCs too
    description: >-
      Combine the pooled QCs by their replicate labels, and those without a label into one. No QC
      RSD can be computed afterwards.
  average_references:
    type: boolean
    default: false
    title: Average reference materials too
    description: Combine the injections of each reference material, such as NIST SRM 1950.
  use_failed:
    type: boolean
    default: false
    advanced: true
    title: Use failed injections
    description: >-
      Average failed injections too. Otherwise a failed injection is dropped if its replicate group
      has a usable one.
outputs:
  - {name: groups, title: The size and median RSD of each replicate group}
  - {name: replicate_rsd, title: Each feature's RSD in each replicate group, rows: features}
citations:
  - doi: 10.1007/s11306-018-1367-3
    text: Broadhurst et al. 2018, Metabolomics 14, 72.
example: {replicates: specimen}
docs:
  description: >-
    Repeated injections of one sample are not independent, and a test that counts them as samples
    gives p-values that are too small. Each replicate group becomes one column, under the first of
    its ids in sorted order; the table `combined_injections` lists its members. The sample table
    keeps what the members agree on, so the injection order of a group is empty.
  equations: |
    Over the injections `j` of a group in which feature `i` is detected:

        y'[i] = mean(y[i, j]), median(y[i, j]) or exp(mean(ln y[i, j]))
        RSD[i] = sd(y[i, j]) / mean(y[i, j])

    Declared logs are averaged as intensities, and come back as logs.
  use_when: >-
    samples were injected or prepared more than once. Run it after drift and batch correction, which
    need each injection, and before imputation and statistics.
  avoid_when: >-
    the label links different samples of one subject, such as time points. With `--design`, a
    replicate group whose members differ in the design is refused.
  departures: |
    - QCs, reference materials, blanks and dilutions are not averaged, unless you ask for it for QCs
      or reference materials.
    - Where a replicate was above the upper limit of quantification and holds no number, the group's
      value is missing, since the average of the others would be too low.
  checked: >-
    Each average and RSD worked by hand: within 1e-12.
