schema_version: 1
id: ruv-random
name: RUV-random
category: hidden-factors
summary: Remove the variation that negative control features share, without needing sample groups.
model:
  fit: .method:fit
  apply: .method:apply
needs:
  controls: {required: true, when: {empirical_controls: [none]}}
  standards: {required: true, when: {empirical_controls: [correlation, p-value]}}
  design: {required: true, when: {empirical_controls: [p-value]}}
fits_samples: {along: [batch, order]}
works_on: log
missing_values: native
depends_on_units: true
parameters:
  components:
    type: integer
    minimum: 1
    default: null
    title: Number of components
    description: >-
      How many factors to remove (k). By default, as many are removed as explain 95% of the
      controls' variance, up to half the number of controls and at most 10.
  ridge:
    type: number
    minimum: 0
    default: null
    title: Ridge (lambda)
    description: Larger values remove less. By default, it is chosen by maximum likelihood.
  centre:
    type: boolean
    default: false
    title: Centre the features first
    description: >-
      The original method does not centre them. With centring, the result does not depend on the
      units.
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
  - {name: control_features, title: Which features served as controls, rows: features}
citations:
  - doi: 10.1021/ac502439y
    text: De Livera et al. 2015, Analytical Chemistry 87, 3606-3615.
example: {components: 3}
docs:
  description: >-
    Negative controls are features that the biology of interest does not move, such as internal
    standards (`--controls internalStandard`). Their main patterns are taken as unwanted variation,
    and are regressed out of every feature with a ridge penalty. No groups are used, so the result
    suits clustering and PCA as well as tests. The provenance records lambda and the share of the
    controls' variance in each component, from which to choose `--components`.
  equations: |
    On natural logs, with injections in rows, `Yc = U D V'` the SVD of the `nc` controls:

        W      = U D                            its first k columns
        Sigma  = va W W' + ve I                 va, ve minimize nc ln|Sigma| + tr(Sigma^-1 Yc Yc')
        lambda = ve / va
        Y'     = Y - W (W'W + lambda I)^-1 W'Y

    Each feature's mean is then restored. A saved model keeps `V` and the coefficients, and needs
    only the controls of a later injection.
  use_when: there are no pooled QCs, and some features are known to carry only unwanted variation.
  avoid_when: >-
    the controls respond to the biology, or the groups follow the unwanted variation: their
    difference is then removed with it. Standards alone cannot show unwanted biological variation,
    such as the dilution of urine.
  departures: |
    - The original leaves each feature near zero. Here it keeps its level.
    - Lambda is the exact optimum, where MetNorm stops a simplex search near it.
    - The paper reads k from a scree plot. The default does so by rule, and adds one component for
      the level unless the features are centred.
    - Missing values are allowed. One in a control is predicted from the other controls.
    - Controls by p-value come from one pass, adjusted for the standards' first factor.
  checked: >-
    MetNorm on the paper's multi-site data (3 components, lambda 0.03), within 1e-6 after centring.
    There lambda is 0.03354 (MetNorm's search: 0.0336), and the paper's Table 2 holds: 0 samples and
    4 metabolites misclassified once features are centred, as the original leaves them, against 44
    and 13 unadjusted. Equations 3 to 5 in base R on simulated data, within 1e-6.
