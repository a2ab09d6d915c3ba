schema_version: 1
id: linear-baseline
name: Linear baseline scaling
category: per-sample
summary: Scale each injection to the mean of a baseline made of the features' medians.
model:
  fit: .method:fit
  apply: .method:apply
works_on: intensity
missing_values: native
unfit_features: include
outputs:
  - {name: factors, title: What each injection was divided by, rows: samples}
citations:
  - doi: 10.1093/bioinformatics/19.2.185
    text: Bolstad et al. 2003, Bioinformatics 19, 185-193.
  - doi: 10.1007/s11306-011-0350-z
    text: Kohl et al. 2012, Metabolomics 8, 146-160.
  - doi: 10.1038/s41596-021-00636-9
    text: Fu et al. 2022, Nature Protocols 17, 129-151.
example: {}
docs:
  description: >-
    The baseline holds each feature's median, and every injection is scaled to the baseline's mean.
    Without missing values the result is that of `mean` or `total`, times one constant.
  equations: |
    For feature `i` in injection `j`, with both means over the features measured in `j`:

        b[i]     = median over j of y[i, j]
        y'[i, j] = y[i, j] * mean(b) / mean(y[, j])

    A saved model keeps `b`.
  use_when: samples differ in amount, and the signal is not dominated by a few large peaks.
  avoid_when: a few large peaks set the mean, since a change in them then moves every other feature.
  departures: |
    - NOREVA needs a complete table. Here a missing value or a zero is left out of the injection's
      mean and of the baseline's, so an injection that lacks a peak keeps its factor.
  checked: >-
    `affy::normalize.constant` (1.76) on simulated data, within 1e-8, and NOREVA's own function on
    the lipids data of Fan et al. (268 x 1299), within 1e-14.
