schema_version: 1
id: l2
name: Root mean square (L2)
category: per-sample
summary: Give every injection the same root mean square.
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
      Give every injection the study's median root mean square. Turn it off to make each root mean
      square 1; blanks, which are never changed, are then in other units.
outputs:
  - {name: factors, title: What each injection was divided by, rows: samples}
citations:
  - doi: 10.1021/ac901143w
    text: Redestig et al. 2009, Analytical Chemistry 81, 7974-7980.
example: {}
docs:
  description: >-
    Each injection is scaled to the same length as a vector, which is crmn's totL2. The largest
    peaks decide the factor.
  equations: |
    For feature `i` in injection `j`:

        s[j]     = sqrt(mean over i of y[i, j]^2)
        y'[i, j] = y[i, j] / s[j] * median(s)

    With `--no-keep-level`, the multiplication by `median(s)` is left out. A saved model keeps the
    median of `s`.
  use_when: the largest peaks are stable, or injections will be compared by the angle between them.
  avoid_when: any of the largest peaks changes or saturates the detector.
  departures: |
    - With missing values, the mean of the squares is made equal, not their sum.
    - Missing values and zeros are left out of `s`. An injection that lacks its weakest peaks
      therefore looks stronger than it is: filter or impute first if many are missing.
  checked: >-
    The formula worked by hand, with missing values and zeros: within 1e-12. Simulated dilutions are
    recovered to the same precision.
