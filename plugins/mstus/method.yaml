schema_version: 1
id: mstus
name: MS total useful signal
category: per-sample
summary: Give every injection the same sum of the features that all of them have.
model:
  fit: .method:fit
  apply: .method:apply
works_on: intensity
missing_values: native
unfit_features: include
parameters:
  min_detection:
    type: number
    exclusiveMinimum: 0
    maximum: 1
    default: 1
    title: Minimum detection rate
    description: >-
      A feature counts towards the useful signal if it is detected in at least this share of the
      injections. Lower it if a few poor injections leave too few features.
  keep_level:
    type: boolean
    default: true
    title: Keep the original intensity level
    description: >-
      Give every injection the study's median useful signal. Turn it off to make each useful signal
      1; blanks, which are never changed, are then in other units.
outputs:
  - {name: factors, title: What each injection was divided by, rows: samples}
citations:
  - doi: 10.1016/j.jchromb.2009.01.007
    text: Warrack et al. 2009, Journal of Chromatography B 877, 547-552.
example: {}
docs:
  description: >-
    Drugs, food and contaminants appear in only some samples and distort a total. MSTUS sums only
    the features that are in every injection.
  equations: |
    For feature `i` in injection `j`:

        s[j]     = sum over the useful features i of y[i, j]
        y'[i, j] = y[i, j] / s[j] * median(s)

    With `--no-keep-level`, the multiplication by `median(s)` is left out. A saved model keeps the
    useful features, their medians and the median of `s`.
  use_when: urine or other samples differ in dilution, and some hold large peaks that others lack.
  avoid_when: >-
    missing values were already filled, which makes it the same as `total`; or when few features are
    in every injection.
  departures: |
    - Where an injection lacks a useful feature (a later one, or with `--min-detection` below 1),
      its sum is divided by the share of the useful features' medians that it has.
    - Injections in which nothing was measured do not count against a feature.
  checked: >-
    The formula worked by hand, with missing values and zeros: within 1e-12. Simulated dilutions are
    recovered to the same precision.
