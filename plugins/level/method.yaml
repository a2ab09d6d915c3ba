schema_version: 1
id: level
name: Level scaling
category: scaling
summary: Express each feature as its relative change from the mean.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [qc, batch]
needs:
  qc: {required: false}
  batch: {required: false}
fits_samples: {along: [batch], unless: {per_batch: [false]}}
works_on: as-is
missing_values: native
blanks: include
unfit_features: include
changes_scale: true
parameters:
  target:
    type: string
    enum: [auto, zero, batch-pools, study-pools]
    default: auto
    title: Target
    description: >-
      What each batch is moved to. "zero" gives scores around 0, as for PCA. "batch-pools" gives the
      mean and spread of the batch's own pooled QCs, and "study-pools" those of all QCs. "auto"
      takes "batch-pools" if there are QCs, and otherwise "zero".
  per_batch:
    type: boolean
    default: true
    title: Scale each batch separately
    description: >-
      Take the mean and spread in each batch. Turn it off to treat the study as one batch, as after
      a batch correction.
citations:
  - doi: 10.1186/1471-2164-7-142
    text: van den Berg et al. 2006, BMC Genomics 7, 142.
example: {}
docs:
  description: >-
    Each value becomes its change from the mean as a share of that mean, so features with large
    relative changes weigh most. The result can be negative, so its scale is recorded as `other`,
    and no correction can follow it.
  equations: |
    For one feature, with `b` the samples and QCs of a batch and `q` the target's QCs:

        zero:   y' = (y - mean(b)) / mean(b)
        QCs:    y' = (y - mean(b)) / mean(b) * mean(q) + mean(q)

    Blanks are scaled too, but are not used to compute the scaling. A saved model keeps the
    statistics of the study and of each batch, by name; a new batch is scaled by its own. A model
    fitted without batches treats every later injection alike.
  use_when: relative changes matter, as in a search for biomarkers.
  avoid_when: >-
    weak features are noisy, since it inflates them; or when the batches hold different mixes of
    groups, unless `--per-batch` is off: a difference between batches is taken to be technical.
  departures: |
    - Centred values, and logs whose mean is not above zero, are refused.
    - With `batch-pools`, the textbook form, a shift between batches remains, and a warning says so.
      `study-pools` removes it.
    - A feature with one value in a batch is scaled by the whole study's mean and spread. One with
      no spread is set to the target's level.
    - Where the target's QCs give no level, the mean of the batch (`batch-pools`) or of the study is
      used instead. Where they give no spread, the median QC spread of the other batches is used, or
      else the study's spread. The status column names each case.
    - A zero counts as a value, with a warning.
  checked: >-
    The formulas, written out with pandas, for each target on three batches with missing values:
    within 1e-12.
