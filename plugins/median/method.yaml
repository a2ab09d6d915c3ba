schema_version: 1
id: median
name: Median signal
category: per-sample
summary: Give every injection the same median.
model:
  fit: .method:fit
  apply: .method:apply
works_on: intensity
missing_values: native
unfit_features: include
parameters:
  keep_level:
    type: boolean
    default: true
    title: Keep the original intensity level
    description: >-
      Scale every injection to the median of all injections' medians. Turn it off to make each
      median 1; blanks, which are never changed, are then in other units.
outputs:
  - {name: factors, title: What each injection was divided by, rows: samples}
citations:
  - doi: 10.1021/ac901143w
    text: Redestig et al. 2009, Analytical Chemistry 81, 7974-7980.
example: {}
docs:
  description: >-
    The median peak of each injection is taken as a measure of its amount. A few large peaks cannot
    pull it.
  equations: |
    For feature `i` in injection `j`:

        s[j]     = median over i of y[i, j]
        y'[i, j] = y[i, j] / s[j] * median(s)

    With `--no-keep-level`, the multiplication by `median(s)` is left out. A saved model keeps the
    median of `s`.
  use_when: samples differ in amount, and there are hundreds of features.
  avoid_when: >-
    there are few features, since the median then carries the noise of one or two; or when
    injections differ much in which values are missing.
  departures: |
    - The R package crmn makes each median 1. Here that is an option.
    - Missing values and zeros are left out of `s`. An injection that lacks its weakest peaks
      therefore looks stronger than it is: filter or impute first if many are missing.
  checked: >-
    The formula worked by hand, with missing values and zeros: within 1e-12. Simulated dilutions are
    recovered to the same precision.
