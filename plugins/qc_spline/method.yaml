schema_version: 1
id: qc-spline
name: QC-RSC
category: pools
summary: Divide each feature by a cubic smoothing spline through its batch's pooled QCs.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [qc, order, batch]
needs:
  qc: {required: true}
  order: {required: true}
  batch: {required: false}
fits_samples: {along: []}
works_on: log
missing_values: native
parameters:
  spar:
    type: number
    minimum: 0
    maximum: 1.5
    default: null
    title: Smoothing
    description: >-
      As in R's smooth.spline: 0 passes almost through every QC, and 1.5 is nearly a line. By
      default, each feature and batch gets the value that best predicts a QC that is left out.
  robust:
    type: boolean
    default: true
    advanced: true
    title: Resist outlying QCs
    description: >-
      Leave out a feature's grossly outlying values, and give little weight to milder outliers.
  extrapolate:
    type: boolean
    default: false
    advanced: true
    title: Extrapolate
    description: Continue the curve beyond the first and last QC. Otherwise it is held flat.
citations:
  - doi: 10.1007/s00216-013-6856-7
    text: Kirwan et al. 2013, Analytical and Bioanalytical Chemistry 405, 5147-5157.
example: {}
docs:
  description: >-
    QC-RSC stands for quality control robust spline correction. A smoothing spline through the logs
    of a batch's QCs is that batch's drift, and dividing by it also puts all batches on one level. A
    curve needs 5 QCs in the batch; with 3 or 4 a straight line is fitted, with 1 or 2 their median
    is used, and with none the batch's own median. The status column of the feature table names
    those batches.
  equations: |
    For each feature and batch, over the QCs' injection order `t`, with `L` the median of all the
    study's QCs:

        f     minimizes  sum of (ln y - f(t))^2  +  lambda * integral of f''(t)^2
        y'(t) = y(t) / exp(f(t)) * L

    `lambda` is proportional to `256^(3 spar)`. A saved model keeps `L`; a later batch's curve comes
    from its own QCs.
  use_when: there is a QC every 5 to 10 injections, and 8 or more in each batch.
  avoid_when: batches have few QCs, where leaving one out says little, or the QCs are noisy.
  departures: |
    - The pmp package returns missing values where a batch has too few QCs. Here a simpler fit is
      used instead.
    - pmp's `spar = 0` means cross-validation; here that is the default, and 0 is a value.
    - The search covers `spar` from 0 to 1.5, where R finds one local minimum of the error. Every QC
      is a knot, where R thins them from 50 on.
    - The robust fit first leaves out values that are more than 3-fold and 5 robust SDs away from
      their neighbours. With 8 or more QCs it then refits up to twice, with little weight on
      residuals over 3 robust SDs.
    - The closest to pmp is `--no-robust --extrapolate`.
  checked: >-
    R's `smooth.spline` on simulated data with missing values, at a given `spar` and at the one with
    the least leave-one-out error: within 0.1%. The pmp package on 40 features of a lipidomics
    study, after centring: a median log difference of 0.00014 with `--no-robust`, and of 0.0006 by
    default.
