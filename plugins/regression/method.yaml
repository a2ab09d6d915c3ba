schema_version: 1
id: regression
name: Regression calibration
category: pools
summary: Remove a straight line over the injection order from each batch's logs.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [qc, order, batch]
needs:
  qc: {required: true, when: {reference: [pools]}}
  order: {required: true}
  batch: {required: false}
fits_samples: {along: [batch, order], unless: {reference: [pools]}}
works_on: log
missing_values: native
parameters:
  reference:
    type: string
    enum: [pools, samples]
    default: pools
    title: Fit the lines to
    description: >-
      The pooled QCs ("pools") or the study samples ("samples"). Use the samples only if their order
      was randomized.
  estimator:
    type: string
    enum: [least-squares, huber, censored]
    default: least-squares
    title: Estimator
    description: >-
      Least squares; Huber's, which gives outliers less weight; or censored (Tobit), which takes
      each missing value or zero to be under the detection limit.
  detection_limit:
    type: number
    exclusiveMinimum: 0
    default: null
    advanced: true
    title: Detection limit
    description: >-
      An intensity, for the censored fit. By default, each feature's lowest value is used.
  robust:
    type: boolean
    default: true
    advanced: true
    title: Resist outlying QCs
    description: >-
      Leave out values that are more than 10-fold and 5 robust SDs away from their neighbours.
  extrapolate:
    type: boolean
    default: false
    advanced: true
    title: Extrapolate
    description: Continue the line beyond the first and last QC. Otherwise it is held flat.
citations:
  - doi: 10.1007/s11306-016-1015-8
    text: Wehrens et al. 2016, Metabolomics 12, 88.
example: {estimator: huber}
docs:
  description: >-
    Each batch gets its own level and its own slope over the injection order, fitted to the pooled
    QCs or to the samples. A line needs 3 measured values in the batch; with 1 or 2 their median is
    used, and with none the batch's own median. The status column of the feature table names those
    batches.
  equations: |
    On logs, for a feature in batch `b`, with `t` the injection order and `L` the mean of all
    reference injections (the QCs or the samples):

        y  = a[b] + c[b] t + sigma * noise
        y' = y - a[b] - c[b] t + L

    Huber's fit weights a residual `r` by `min(1, 1.345 sigma / |r|)`, with `sigma` from their
    median size. The censored fit maximizes the normal likelihood, to which a non-detect adds the
    chance of lying under the limit. All batches share `sigma`. A saved model keeps `L`, `sigma` and
    the limit; a later batch's line comes from its own references.
  use_when: batches have 4 to 8 QCs, too few for a curve, or none but a randomized order.
  avoid_when: >-
    the drift bends; or, on samples, groups follow the run order or the batches. The censored fit
    misleads if missing values come from failed peak picking rather than from low signals.
  departures: |
    - BatchCorrMetabolomics returns missing values where a batch has fewer than 4 reference
      injections. Here a simpler fit is used instead.
    - Non-detects are never filled in, neither for the fit nor in the result.
    - Where most of a batch's references are non-detects, a censored line would inflate the rest
      many times over. Least squares on the measured values is used there, and flagged.
    - Reweighting stops after 300 rounds. With 3 or 4 references a batch, Huber's may not have
      converged.
    - A feature's detection limit is never above its lowest value.
    - Only gross outliers are left out by default; `--estimator huber` also resists milder ones.
    - That package's own behaviour is `--no-robust --extrapolate`.
  checked: >-
    R's `lm`, `MASS::rlm` and `survival::survreg` on simulated data with missing values: within
    1e-7. BatchCorrMetabolomics on 40 features of a lipidomics study, with the defaults: within
    1e-8.
