schema_version: 1
id: eigenms
name: EigenMS
category: hidden-factors
summary: Remove the main trends that remain once the design is fitted.
run: .method:normalize
needs:
  design: {required: true}
fits_samples: {along: [batch, order], protects_design: true}
works_on: log
missing_values: native
parameters:
  components:
    type: integer
    minimum: 1
    default: null
    title: Number of components
    description: >-
      How many factors to remove. By default, a permutation test chooses the number.
  permutations:
    type: integer
    minimum: 10
    maximum: 100000
    default: 100
    advanced: true
    title: Permutations
    description: How many shuffled tables the test for the number of factors uses.
  significance:
    type: number
    minimum: 0
    exclusiveMaximum: 1
    default: 0.05
    advanced: true
    title: Significance level
    description: >-
      A factor is used if its p-value, and that of every factor before it, is no larger than this.
outputs:
  - {name: factors, title: The bias trends, rows: samples}
  - {name: removed, title: "What was subtracted, in natural logs", rows: features}
citations:
  - doi: 10.1371/journal.pone.0116221
    text: Karpievitch et al. 2014, PLoS ONE 9, e116221.
example: {design: [class], components: 3}
docs:
  description: >-
    The design is fitted first, and so is protected. The main patterns in the residuals of the
    features without missing values are taken as bias, and are removed from all features, including
    those with missing values. It needs no pooled QCs, standards or batch labels.
  equations: |
    On logs, with features in rows and `X` the design:

        R  = Y - beta X'          for the complete features
        R  = U D V'               the trends are the first k columns of V
        Y' = Y - gamma V'         gamma by least squares, beside X

    k is the number of singular values that exceed those of tables whose rows were shuffled.
  use_when: the groups are known and randomized, and there is no other information about the run.
  avoid_when: >-
    biology outside the design matters, since it is removed as bias; or groups follow the batches,
    since bias that lies along the design stays. Later tests on the corrected table give p-values
    that are too small.
  departures: |
    - A feature with missing values is regressed on the trends where it was measured. The original
      projects it, which removes too little. One with under two values for each trend is left
      unchanged.
    - With under 10 complete features, the trends come from the half of the features with the fewest
      missing values.
    - The design is taken out of each shuffled table, as in SVA, and 100 are drawn, not 500.
    - Numeric columns are allowed in the design.
  checked: >-
    The R implementation on the cohort data of De Livera et al. (gender, 3 trends), within 1e-8. It
    finds and removes planted factors, with and without missing values.
