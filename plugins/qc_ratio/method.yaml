schema_version: 1
id: qc-ratio
name: Pool ratio
category: pools
summary: Scale each batch so that its pools match those of the whole study.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [qc, batch]
needs:
  qc: {required: true}
  batch: {required: false}
fits_samples: {along: []}
works_on: intensity
missing_values: native
parameters:
  average:
    type: string
    enum: [mean, median]
    default: mean
    title: Level of a batch's pools
    description: Their mean, or their median.
  robust:
    type: boolean
    default: true
    advanced: true
    title: Resist outlying pools
    description: Leave out values over 3-fold and 5 robust SDs from the median of the batch's pools.
example: {}
docs:
  description: >-
    Ratio calibration. The pools are all the same material, so their level shows how strongly the
    instrument responded to a feature in each batch. One factor for each feature and batch removes
    that. It needs no injection order, and one pool in a batch is enough. A batch with none is
    placed by its own median, and the status column says so.
  equations: |
    For each feature, in batch `b`:

        y' = y * median(all pools) / mean(pools of b)

    A frozen model keeps the median; a later batch's factor comes from its own pools.
  use_when: batches have few pools, or differ in their mix of samples, and drift in a batch is small.
  avoid_when: the response drifts inside a batch, or there is only one batch.
  departures: |
    - With 3 or more pools in a batch, a wild value is left out of their mean. `--no-robust` gives
      the plain formula.
  checked: Its formula, worked on small tables, and planted batch effects.
selection: {suits: [block]}
