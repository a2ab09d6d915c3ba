schema_version: 1
id: li-wong
name: Li-Wong invariant set
category: per-sample
summary: Map each injection onto a baseline injection, through the features that keep their rank.
model:
  fit: .method:fit
  apply: .method:apply
works_on: intensity
missing_values: native
unfit_features: include
parameters:
  logs:
    type: boolean
    default: false
    title: Fit on logs
    description: >-
      Fit the curves to logs, as when the original is given logs. The few largest peaks then weigh
      less.
  weak_tolerance:
    type: number
    exclusiveMinimum: 0
    maximum: 0.1
    default: 0.003
    advanced: true
    title: Rank tolerance of weak peaks
    description: >-
      The limit on a weak peak's change of rank, as a share of the features. The first round allows
      ten times as much. Raise both tolerances if too few features are invariant.
  strong_tolerance:
    type: number
    exclusiveMinimum: 0
    maximum: 0.1
    default: 0.007
    advanced: true
    title: Rank tolerance of strong peaks
    description: The same limit for the strongest peaks.
citations:
  - doi: 10.1186/gb-2001-2-8-research0032
    text: Li and Wong 2001, Genome Biology 2, research0032.
  - doi: 10.1007/s11306-011-0350-z
    text: Kohl et al. 2012, Metabolomics 8, 146-160.
  - doi: 10.1038/s41596-021-00636-9
    text: Fu et al. 2022, Nature Protocols 17, 129-151.
example: {}
docs:
  description: >-
    A feature that has about the same rank in an injection as in the baseline injection is taken to
    be unchanged. A smoothing spline through these features serves as a calibration curve between
    the injection and the baseline, and every value is converted through it. The method is also
    called non-linear baseline normalization.
  equations: |
    The baseline `b` is the injection whose mean intensity is the median of all injections' means.
    For an injection `y`, with `r` the ranks and `n` the size of the set, each round keeps the
    features with

        |r(y) - r(b)| / n  <  low + (high - weak) * (r(y) + r(b)) / (2 n)

    `low` and `high` start at ten times the two tolerances and shrink by 10% a round. The rounds end
    when one drops 50 features or fewer. On the features that remain:

        f  = smoothing spline of y over b, with its penalty chosen by GCV
        y' = the inverse of f at y, interpolated linearly

    A saved model keeps `b`.
  use_when: there are hundreds of features or more, and the detector's response is not linear.
  avoid_when: >-
    the largest peaks are of interest. They keep their rank even when they change, and on
    intensities the spline passes through them, so their changes are erased. The baseline's own
    noise also enters every curve.
  departures: |
    - NOREVA and Kohl et al. apply `f` where its inverse is needed, so an injection that is twice as
      strong as the baseline comes out four times as strong. We invert it, so **the result is that
      of affy's `normalize.AffyBatch.invariantset`, and not NOREVA's**.
    - Beyond the ends of the curve, affy gives all values the level of the nearer end. Here they get
      that end's factor, so that they keep their ratios.
    - The spline's `spar` stays at -0.35 or more, where it almost interpolates. R searches on to
      -1.5, where rounding errors decide the choice.
    - Missing values and zeros are left out. The baseline is chosen from the half of the injections
      that has the most values, and a curve is fitted to the features that both have.
    - An injection is left unchanged, with a warning, if it shares fewer than 20 features with the
      baseline, or fewer than 5 are invariant.
  checked: >-
    `affy::normalize.invariantset` (1.76), inverted as affy does, on simulated data with ties and
    missing values: within 0.3% on intensities, and 0.01% on logs. On the lipids data of Fan et al.
    (268 x 1299), the median difference is 1e-5 and 99.9% are within 0.4%; 51 values in 15
    injections differ by over 1%, at worst 2.4-fold. The 1.7% of its values that lie beyond the
    curve were not compared.
