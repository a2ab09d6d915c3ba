schema_version: 1
id: batch-normalizer
name: Batch Normalizer
category: pools
summary: >-
  Scale each injection by its total abundance, then remove a line through each batch's pooled QCs.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [qc, order, batch]
needs:
  qc: {required: true}
  order: {required: true}
  batch: {required: false}
fits_samples: {along: []}
works_on: intensity
missing_values: native
parameters:
  robust:
    type: boolean
    default: true
    advanced: true
    title: Resist outlying QCs
    description: >-
      Leave out QC values that are more than 3-fold and 5 robust SDs away from their neighbours.
  extrapolate:
    type: boolean
    default: false
    advanced: true
    title: Extrapolate
    description: Continue the line beyond the first and last QC. Otherwise it is held flat.
citations:
  - doi: 10.1021/ac302877x
    text: Wang et al. 2013, Analytical Chemistry 85, 1037-1046.
example: {}
docs:
  description: >-
    Total abundance removes what all features of an injection share, such as its volume. A line
    through each batch's QCs then removes each feature's own batch effect and drift. A line needs 3
    QCs in the batch; with 1 or 2 their median is used, and with none the batch's own median. The
    status column of the feature table names those batches.
  equations: |
    With `T` the sum of an injection's features, and `t` its order in batch `b`:

        s  = y / T * median(T)
        s  = a[b] + c[b] t + noise          least squares, in the QCs
        y' = s / (a[b] + c[b] t) * L

    `L` is the median of `s` in all the study's QCs. A saved model keeps `L`; a later batch's line
    comes from its own QCs.
  use_when: the injected amount varies, the drift is about straight, and samples are alike in total.
  avoid_when: >-
    a few large peaks make up the total, or groups differ in it. Their biology is then spread over
    all other features. A missing value in a large peak does the same.
  departures: |
    - It follows the published outline: total abundance, then regression on batch and order. Its
      numbers may differ from those of the authors' program.
    - A line that reaches zero is replaced by the QCs' median.
  checked: >-
    A planted volume and straight drift are removed exactly. The authors' program was not run. The
    noise ratio (SD of held-out replicates / SD between samples) fell on these public studies:
    lipids 0.841 to 0.314, plasma 0.557 to 0.456, heart 0.805 to 0.669, arabidopsis 0.880 to 0.661.
