schema_version: 1
id: rrmix
name: RRmix
category: hidden-factors
summary: Estimate the probability that each feature changed, adjusting for hidden factors.
run: .method:normalize
needs:
  design: {required: true}
fits_samples: {along: [batch, order]}
works_on: log
missing_values: native
parameters:
  components:
    type: integer
    minimum: 1
    default: null
    title: Number of components
    description: >-
      How many hidden factors to fit (q). By default, a permutation test chooses up to 5.
  changed_share:
    type: number
    exclusiveMinimum: 0
    exclusiveMaximum: 1
    default: 0.05
    advanced: true
    title: Share of changed features
    description: The starting value for the estimated share of changed features.
  tolerance:
    type: number
    exclusiveMinimum: 0
    maximum: 0.1
    default: 0.001
    advanced: true
    title: Tolerance
    description: The fit stops when the expected log likelihood changes by less than this share.
outputs:
  - {name: factors, title: Each injection's level and factor loadings, rows: samples}
  - {name: removed, title: "What was subtracted, in natural logs", rows: features}
  - {name: statistics, title: Each feature's probability of being changed, rows: features}
citations:
  - doi: 10.1371/journal.pone.0179530
    text: Salerno et al. 2017, PLoS ONE 12, e0179530.
example: {design: [class], components: 2}
docs:
  description: >-
    One model holds the hidden factors and the treatment, and takes only some features to respond.
    The first `--design` column is the treatment, and any others are covariates. The result to use
    is the table `statistics`: the `posterior` probability that a feature changed, its effect in
    natural logs if it did (`beta`), and its residual variance. Use the corrected table only for
    plots, since testing it again gives p-values that are too small.
  equations: |
    On logs, for one feature over all samples, with `x` the treatment and `Z` the covariates:

        y = mu + Z gamma + a + b x (psi + beta) + L F + noise
        b ~ Bernoulli(p),  a ~ N(0, v0),  beta ~ N(0, v1),  F ~ N(0, I)

    `mu` (a level for each sample), `L`, `psi`, `p`, `v0` and `v1` are shared by all features and
    fitted by ECM. Noise variances are posterior modes under an inverse gamma prior. The adjusted
    matrix is `y - mu - L F`, with each feature's mean restored.
  use_when: the study is small, has no pooled QCs, standards or controls, and few features changed.
  avoid_when: >-
    most features changed, since `mu` takes what they do together; or clustering follows. It takes
    every injection as independent, so average repeat injections first.
  departures: |
    - A factor weaker than the mean noise starts small, where the R package fails.
    - Posteriors are computed in logs, so they do not underflow in large studies.
    - The treatment may have more than two groups, or be numeric. Missing values are allowed.
    - The number of factors comes from a permutation test, not from a share of the variance.
    - Injections with no value in the design, such as QCs, stay out of the fit and are adjusted
      after it.
  checked: >-
    The R package on its operators data (A and X, 1 factor): posteriors and variances within 1e-6,
    and the same 41 features over 0.9. In simulations it finds the planted features, with missing
    values, a covariate or a numeric treatment too.
