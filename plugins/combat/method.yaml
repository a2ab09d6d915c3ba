schema_version: 1
id: combat
name: ComBat
category: batch
summary: Give all batches the same mean and spread, by empirical Bayes.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [batch, design]
needs:
  batch: {required: true, min: 2}
  design: {required: false}
fits_samples: {along: [batch], protects_design: true}
works_on: log
missing_values: native
parameters:
  prior:
    type: string
    enum: [parametric, nonparametric]
    default: parametric
    title: Prior
    description: >-
      Whether the batch effects of the features are assumed to follow a normal distribution. The
      nonparametric form assumes less, and its time grows with the square of the number of features.
  mean_only:
    type: boolean
    default: false
    title: Correct only the means
    description: Leave each batch's spread as it is.
  reference_batch:
    type: string
    default: null
    title: Reference batch
    description: Keep this batch as it is, and move the others to it.
citations:
  - doi: 10.1093/biostatistics/kxj037
    text: Johnson, Li and Rabinovic 2007, Biostatistics 8, 118-127.
example: {design: [class]}
docs:
  description: >-
    Each batch is taken to shift and stretch each feature's logs. Those estimates are pulled towards
    what the batch did to all features, which steadies them in small batches, and are then removed.
    Differences that `--design` explains are protected.
  equations: |
    On logs, for a feature in batch `b`, with `X` the design:

        y  = alpha + X beta + sigma * (gamma[b] + delta[b] * noise)
        z  = (y - alpha - X beta) / sigma
        y' = (z - gamma*[b]) / delta*[b] * sigma + alpha + X beta

    `gamma*` and `delta*` are posterior means under priors learned from all features. A saved model
    keeps `alpha`, `beta` and `sigma`; every batch of a later study is estimated against them.
  use_when: >-
    there are no pooled QCs, each batch has a similar mix of samples, and drift in a batch is small.
  avoid_when: >-
    groups are spread unevenly over the batches. Without `--design` part of their difference is
    removed; with it, later tests on the corrected table are too confident.
  departures: |
    - A feature that is absent from a batch, or has one value there, is corrected, whereas R's sva
      stops with an error.
    - The nonparametric weights are computed in logs, so large batches do not underflow to NaN.
    - Diluted QCs, conditioning injections and standards are corrected, but nothing is estimated
      from them. A failed QC is named and left as it is.
    - With one feature there is no prior, and its own estimates are used.
    - As in sva, a feature that is constant in a batch is left unchanged, and a batch of one
      injection turns on `--mean-only`. Both are reported.
  checked: >-
    R's `sva::ComBat` on simulated data: parametric, nonparametric, mean only, with a reference
    batch, with covariates and with missing values, all within 1e-9.
selection: {auto: follow-up, leads: true, follows: [pools, internal-standard]}
