schema_version: 1
id: cubic-spline
name: Cubic spline normalization
category: per-sample
summary: Map each injection's quantiles onto those of the average injection with a spline.
model:
  fit: .method:fit
  apply: .method:apply
works_on: intensity
missing_values: native
unfit_features: include
parameters:
  quantile_share:
    type: number
    minimum: 0.001
    maximum: 0.25
    default: 0.1
    title: Quantiles per feature
    description: The number of quantiles in each fit, as a share of the features.
  logs:
    type: boolean
    default: false
    title: Fit on logs
    description: >-
      Fit the curves to logs, as when the original is given logs. The few largest peaks then weigh
      less.
citations:
  - doi: 10.1186/gb-2002-3-9-research0048
    text: Workman et al. 2002, Genome Biology 3, research0048.
  - doi: 10.1007/s11306-011-0350-z
    text: Kohl et al. 2012, Metabolomics 8, 146-160.
  - doi: 10.1038/s41596-021-00636-9
    text: Fu et al. 2022, Nature Protocols 17, 129-151.
example: {quantile_share: 0.25}
docs:
  description: >-
    Like `quantile`, this gives every injection about the same distribution. It matches only some of
    the quantiles and joins them with a spline, so values between them keep more of their spacing.
    The settings are NOREVA's.
  equations: |
    The target `t` holds each feature's mean. For an injection `y`, take evenly spaced ranks that
    end at the largest, every tenth by default:

        f[k] = natural cubic spline from y's values at these ranks to t's, smoothed with spar 0
        y'   = mean over k of f[k](y)

    Each of up to 5 fits takes its ranks at least 5 lower than the last; by default there are two.
    A saved model keeps `t`.
  use_when: >-
    there are hundreds of features or more, few of which change, and the detector's response is not
    linear.
  avoid_when: >-
    there are few features, or the largest peaks are of interest, since much of their change is
    removed.
  departures: |
    - On intensities, the spline can overshoot between the largest peaks, and fall below zero at the
      weakest. Where it is over twofold off straight lines through the logs of the same quantiles,
      the lines are used.
    - Missing values and zeros are left out. An injection is matched to the target's values for the
      features that it has, so that lacking its weakest peaks does not pull the others down.
    - An injection with too few values for 4 distinct quantiles is left unchanged, with a warning.
  checked: >-
    `affy::normalize.qspline` (1.76) on simulated intensities and logs, with ties and missing
    values: within 1e-8, except where its spline overshoots. NOREVA's own function on the lipids
    data of Fan et al. (268 x 1299): 99.7% of the values are within 1e-6. The other 962 are such
    overshoots, and NOREVA makes 356 of them zero or negative.
