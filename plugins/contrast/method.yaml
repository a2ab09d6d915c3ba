schema_version: 1
id: contrast
name: Contrast normalization
category: per-sample
summary: >-
  Remove intensity-dependent differences between injections, with loess curves through their
  contrasts.
model:
  fit: .method:fit
  apply: .method:apply
works_on: log
missing_values: native
unfit_features: include
parameters:
  span:
    type: number
    minimum: 0.05
    maximum: 1
    default: 0.75
    title: Span
    description: The share of the features in each local fit. A smaller span follows sharper bends.
citations:
  - doi: 10.1089/106652703763255697
    text: Astrand 2003, Journal of Computational Biology 10, 95-102.
  - doi: 10.1007/s11306-011-0350-z
    text: Kohl et al. 2012, Metabolomics 8, 146-160.
  - doi: 10.1038/s41596-021-00636-9
    text: Fu et al. 2022, Nature Protocols 17, 129-151.
example: {span: 0.75}
docs:
  description: >-
    The logs are split into their mean and the contrasts between injections, and a curve over the
    mean shows how each contrast depends on intensity. Each injection is then mapped so that these
    curves become flat. Unlike in `cyclic-loess`, the correction depends on the measured value
    alone, so two equal peaks of one injection stay equal.
  equations: |
    On logs, with local quadratics fitted by least squares:

        A[i]     = mean over j of y[i, j]
        e[, j]   = loess of y[, j] over A
        g[j]     = loess of A over e[, j]
        y'[i, j] = g[j](y[i, j])

    A loess is linear in its response, so this equals the paper's fit to orthonormal contrasts, in a
    time that is linear in the number of injections. A saved model keeps `A`.
  use_when: >-
    there are hundreds of features, most unchanged, and the detector's response is not linear.
  avoid_when: >-
    there are few features, or some change by orders of magnitude. The fits do not resist outliers,
    and the weakest and strongest peaks lie where the curve is least certain.
  departures: |
    - The span, the least squares fit and the use of all features are NOREVA's. The robust fit and
      the rank-invariant subset of affy's `normalize.AffyBatch.contrasts` are not offered.
    - NOREVA and Kohl et al. call affy with `log.it = FALSE`, which fits the curves to logs and
      applies them to values that are not logged. They then subtract each injection's 10% quantile,
      which makes a tenth of the values negative. We do neither, so **the result is affy's with
      `log.it = TRUE`, and not NOREVA's**.
    - Missing values and zeros are left out of `A` and of the injection's curves.
    - With over 300 features, `e` is fitted at 100 levels and interpolated.
    - An injection is left unchanged, with a warning, if the span covers fewer than 10 of its
      values, or if `e` spreads less than a quarter as much as `A`.
  checked: >-
    `affy::maffy.normalize` (1.76) on simulated data with ties, at two spans: within 1e-8. On the
    lipids data of Fan et al. (268 x 1299): within 1e-12. The interpolation that is used above 300
    features moves the simulated values by under 0.1%. NOREVA's own function, given 20 injections of
    lipids, returned values from -1e10 to 4e9, and is not matched.
