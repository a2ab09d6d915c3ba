schema_version: 1
id: batch-median
name: Batch medians
category: batch
summary: Scale each feature so that its median is the same in every batch.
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
  estimate:
    type: string
    enum: [median, linear]
    default: median
    title: Level of a batch
    description: >-
      Use the batch's median, or its term in a linear model, as in limma's removeBatchEffect. The
      median resists outliers.
citations:
  - doi: 10.1093/nar/gkv007
    text: Ritchie et al. 2015, Nucleic Acids Research 43, e47 (limma, for the linear model).
example: {design: [class]}
docs:
  description: >-
    This is the simplest batch correction, and the baseline that any other should beat. Each feature
    is multiplied by one factor in each batch. All injections but the blanks count, pooled QCs
    included. Differences that `--design` explains are protected.
  equations: |
    On logs, for a feature in batch `b`, with `X` the design and `beta` its least-squares effect
    within the batches:

        r  = y - X beta
        median:  y' = y - median(r in b) + median(r in the study)
        linear:  y' = y - mean(r in b) + the mean of all batches' means of r

    Without a design, `r` is `y`. A saved model keeps `beta` and the study's level; a later batch is
    measured by its own injections.
  use_when: there are no QCs, and each batch has many samples of a similar mix.
  avoid_when: >-
    the response drifts inside a batch, batches are very small, or groups are spread unevenly over
    the batches and `--design` is not given.
  departures: |
    - The median is taken of logs, so that of an even number of values is the geometric mean of
      the middle two.
    - A feature that is absent from a batch is put on the mean of the batches that have it.
  checked: >-
    The median form against its formula. The linear form against R's `limma::removeBatchEffect` on
    simulated data, with and without a design and missing values: within 1e-10.
selection: {auto: alternative}
