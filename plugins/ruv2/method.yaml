schema_version: 1
id: ruv2
name: RUV-2
category: hidden-factors
summary: Test each feature for the design, adjusting for factors taken from negative controls.
model:
  fit: .method:fit
  apply: .method:apply
needs:
  design: {required: true}
  controls: {required: true, when: {empirical_controls: [none]}}
  standards: {required: true, when: {empirical_controls: [correlation, p-value]}}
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
      How many factors to remove (k). By default, as many are removed as explain 95% of the
      controls' variance, up to half the number of controls and at most 10.
  empirical_controls:
    type: string
    enum: [none, correlation, p-value]
    default: none
    title: Find control features from the data
    description: >-
      In place of given controls, take the internal standards and the features that correlate most
      with their average, or that have the largest p-values for the design.
  control_share:
    type: number
    minimum: 0
    maximum: 1
    default: 0.3
    advanced: true
    title: Share of features to use as controls
    description: >-
      The share of the features to use when controls are found from the data. With 0, only the
      internal standards are used.
  min_correlation:
    type: number
    minimum: -1
    maximum: 1
    default: null
    advanced: true
    title: Minimum correlation
    description: >-
      Instead of a share, use every feature whose correlation with the internal standards' average
      is above this.
outputs:
  - {name: factors, title: The factors of unwanted variation (W), rows: samples}
  - {name: removed, title: "What was subtracted, in natural logs", rows: features}
  - {name: statistics, title: Tests of the design for each feature, rows: features}
  - {name: control_features, title: Which features served as controls, rows: features}
citations:
  - doi: 10.1093/biostatistics/kxr034
    text: Gagnon-Bartsch and Speed 2012, Biostatistics 13, 539-552.
  - doi: 10.1021/ac502439y
    text: De Livera et al. 2015, Analytical Chemistry 87, 3606-3615.
example: {design: [class], components: 3}
docs:
  description: >-
    The main patterns of the negative controls enter each feature's linear model beside the design.
    The result to use is the table `statistics`: for each term its effect in natural logs (`beta`),
    `t` and `p`; and for the whole design `F`, `p` and the Benjamini-Hochberg `q`. Use the corrected
    table only for plots, since testing it again gives p-values that are too small.
  equations: |
    On natural logs, with injections in rows, `Yc = U D V'` the SVD of the centred controls:

        W  = U D                                its first k columns
        Y  = mean + X beta + W alpha + noise    by least squares
        Y' = Y - W alpha

    A saved model keeps `V` and `alpha`, and needs only the controls of a later injection.
  use_when: the aim is a list of changed features, and there are negative controls.
  avoid_when: >-
    clustering or classification follows (use `ruv-random`), or the controls respond to the design.
    The tests take every injection as independent, so average repeat injections first.
  departures: |
    - The original gives only the statistics.
    - Injections with no value in the design, such as QCs, are adjusted but stay out of the tests.
    - Missing values are allowed, and each feature has its own degrees of freedom.
  checked: >-
    The R package on the multi-site data of De Livera et al. (6 components): beta, t and p within
    1e-6. R's `lm` and `anova` on simulated data with missing values, within 1e-8.
