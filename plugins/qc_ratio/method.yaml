schema_version: 1
id: qc-ratio
name: QC ratio
category: pools
summary: Scale each batch so that its pooled QCs match those of the whole study.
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
    title: Level of a batch's QCs
    description: Use the mean or the median of the batch's QCs.
  robust:
    type: boolean
    default: true
    advanced: true
    title: Resist outlying QCs
    description: >-
      Leave out QC values that are more than 3-fold and 5 robust SDs away from the median of the
      batch's QCs.
example: {}
docs:
  description: >-
    This is ratio calibration. The pooled QCs are all the same material, so their level shows how
    strongly the instrument responded to a feature in each batch. One factor for each feature and
    batch removes that. It needs no injection order, and one QC in a batch is enough. A batch with
    none is scaled by the median of its other injections, and the status column says so.
  equations: |
    For each feature, in batch `b`:

        y' = y * median(all QCs) / mean(QCs of b)

    A saved model keeps the median; a later batch's factor comes from its own QCs.
  use_when: batches have few QCs, or differ in their mix of samples, and drift in a batch is small.
  avoid_when: the response drifts inside a batch, or there is only one batch.
  departures: |
    - With 3 or more QCs in a batch, an outlying value is left out of their mean. `--no-robust`
      gives the plain formula.
  checked: Its formula, worked on small tables, and planted batch effects.
selection: {suits: [block]}
