schema_version: 1
id: gp-drift
name: Gaussian process drift correction
category: pools
summary: >-
  Remove drift, batch levels and shared technical factors, while keeping biology that follows the
  run order where QCs reveal it.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [qc, batch, order, design, replicates]
  state_version: 2
  upgrade: .saved:upgrade
needs:
  qc: {required: true, min: 2, when: {qcs_only: [true]}}
  batch: {required: false}
  order: {required: false}
  design: {required: false}
  standards: {required: false}
  replicates: {required: false}
works_on: log
missing_values: native
fits_samples: {along: [batch, order], unless: {qcs_only: [true]}, protects_design: true}
parameters:
  technical_factors:
    type: boolean
    default: true
    title: Remove technical factors
    description: >-
      After drift and batch levels, also remove from each injection what QCs, replicates and
      internal standards show to be technical. If this is off, only each feature's drift curve is
      removed.
  qcs_only:
    type: boolean
    default: false
    since: "0.2.0"
    title: Fit to the QCs only
    description: >-
      Do not use the study samples to fit the correction, so that no difference between samples can
      be erased. This leaves more noise, and removes no technical factors.
outputs:
  - {name: drift, title: "Each feature's drift curve, in natural logs", rows: features}
  - {name: drift_sd, title: Standard deviation of the drift curve, rows: features}
  - {name: drift_summary, title: "Each feature's drift, noise and trust in the QCs", rows: features}
example: {}
docs:
  description: >-
    Each feature's drift and batch levels are modelled as a smooth random curve over the run (a
    Gaussian process), fitted to the pooled QCs, reference materials and study samples together. A
    trend that appears in the samples but not in the QCs is treated as biology and kept. Then the
    technical factors that features share are removed from each injection, as far as that is safe
    for real changes. QCs, batches and the injection order are used if present, but none is
    required, and nothing needs tuning. `--design` protects known groups exactly.
  equations: |
    The equations are in natural logs, for one feature, with injections `i` in run order, batch
    after batch.

    **The model.** Only `drift` is subtracted.

        sample:  y[i] = level + X[i] beta + drift[i] + nearby[i] + slow[i] + noise
        QC:      y[i] = level of the material + drift[i] + noise

        drift[i]  = drift[i-1] + slope[i-1] + N(0, walk) + N(0, jump) at a new batch
        slope[i]  = AR(1) with variance bend and a range of 200 injections, anew in each batch
        nearby[i] = AR(1) from sample to sample, with correlation 0.8 and variance neighbours
        slow[i]   = slow[i-1] + N(0, slow_walk) + N(0, slow_jump) at a new batch

    - `nearby` is biology that lasts a few injections, such as one subject's visits. `slow` is
      biology that follows the order or the batches. Without QCs there is no `slow`.
    - A Kalman smoother solves the model exactly, with any missing values. The correction at an
      injection is the mean of `drift[i]` given all *other* injections, so a sample's own noise is
      not smoothed away. `beta` comes from generalized least squares. The samples keep their mean.
    - Each feature has its own six variances, and its own noise in samples, QCs and references.
      They come from restricted maximum likelihood, under a prior that all features set. The fit
      starts from a smooth drift and stops after a fixed number of rounds, so it leans that way.
    - A value's weight falls with the square of its residual beyond 2.5 SD. A batch or an injection
      that is noisier than the rest counts for less.
    - The drift may step inside a batch, where a fifth of the features and the QCs show it.
    - With no injection order, and no QCs among the columns, only `jump` is fitted.

    **Reference materials.** A replicate group of six or more injections is a second QC material,
    unless there are more than four such groups. If it shows that each batch has its own pool, the
    pool gets a free level in each batch, and the reference links the batches.

    **Shared biology.** A biological change may be too faint to see in one feature, yet clear in a
    pattern that many features share. Up to 12 principal components of the samples' residuals are
    rotated according to their autocorrelation. Each score is fitted with the model above. What is
    not drift in the scores is taken out of the samples, and each feature is fitted again.

    **Technical factors.** Up to 150 principal components of the corrected samples are rotated so
    that they are also uncorrelated among QCs and replicates. `s[k]` is the share of score `k`'s
    variance that those show too, beyond what independent noise would give. Scores with `s[k]` over
    0.05 are used:

        technical[i] = sum_k min(1.5 * s[k], 1) * loading[k] * score[k, i] + slope * r[i]
        y'[i]        = y[i] - drift[i] - strength * technical[i]

    - A feature's own residual is left out of the scores that correct it. The 1.5 allows for the
      sample preparation that QCs do not go through. It is a fixed choice, made on the benchmark.
    - `r` is the least noisy combination of the internal standards' residuals. `slope` is the
      features' median slope on it, from 0 to 1, or less for a feature that clearly follows it less.
    - By chance, a technical factor differs a little between the groups. That part is found in the
      features that do not differ between the groups, and removed with the rest.
    - A design's effect on a feature enters no score if it is clear (p < 0.001, fading to 0.01).
    - `strength` is 1, unless this step would erase over 1.5% of a 1.5-fold change. To find out,
      such a change is planted in a tenth of the features up to eight times, and the step is
      refitted. Where only internal standards are used, this check is not made.

    **A stable feature** is returned as it was, if its correction has under a tenth of the variance
    of its noise.

    **The tables** `drift` and `drift_sd` give the curve and its SD at each injection or, in a run
    of over 200, at 200 of them and at both ends of each batch. The SD takes the variances, `beta`
    and the shared scores as known, so it is somewhat too small. `drift_summary` has the SDs of
    the drift and the noise. Its `trust_in_pools` is the share of a small, lasting change in the
    later half of the samples that the feature's curve would leave in them.

    **A saved model** keeps the levels, design effects, variances and technical factors. A later
    study gets its own curves, which bring its QCs to the saved level, or its samples if it has no
    QCs. They must be the same material. A model of release 0.1.0 keeps its levels, effects and
    factors, and gets its curves from the model above.
  use_when: >-
    there is drift or there are batches, and no reason to prefer another method. It suits few QCs,
    no QCs, many small plates and many missing values.
  avoid_when: >-
    the QCs are not one material and no reference material shows it: leave them out, or their change
    is taken for drift. With few or no QCs and no `--design`, biology that follows the run is partly
    or wholly removed. Where groups follow the run, fold changes carry the curve's error, which the
    report's tests allow for and a plain t-test does not. Dilution that neither QCs nor standards
    see is left in: follow with `dilution`. The QCs look too good after correction, since the curve
    was fitted to them, so judge the result with `peaknorm compare`.
  checked: >-
    The smoother against the dense formulas of a Gaussian process; the whole against planted truth
    in simulations, and on held-out replicates in twelve public studies (docs/accuracy.md).
selection: {auto: default, leads: true}
