schema_version: 1
id: total
name: Total signal
category: per-sample
summary: Give every injection the same sum.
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
      Give every injection the study's median sum. Turn it off to make each sum 1; blanks, which
      are never changed, are then in other units.
outputs:
  - {name: factors, title: What each injection was divided by, rows: samples}
citations:
  - doi: 10.1016/j.chroma.2015.12.007
    text: Wu and Li 2016, Journal of Chromatography A 1430, 80-95.
example: {}
docs:
  description: >-
    The linear normalizer takes each injection's summed signal as a measure of how much was
    injected.
  equations: |
    For feature `i` in injection `j`:

        s[j]     = sum over i of y[i, j]
        y'[i, j] = y[i, j] / s[j] * median(s)

    With `--no-keep-level`, the multiplication by `median(s)` is left out. A saved model keeps the
    median of `s`.
  use_when: samples differ in amount, and the signal is not dominated by a few large peaks.
  avoid_when: >-
    a large peak changes, since every other feature then seems to move the opposite way. `pqn`
    resists that.
  departures: |
    - A missing value adds nothing to the sum, so a later study that lacks large features of a model
      comes out too high. `mstus` allows for that.
  checked: >-
    The formula worked by hand, with missing values and zeros: within 1e-12. Simulated dilutions are
    recovered to the same precision.
