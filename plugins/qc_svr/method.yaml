schema_version: 1
id: qc-svr
name: QC-SVRC
category: pools
summary: >-
  Divide each feature by a support vector regression of its batch's pooled QCs on injection order.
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
  gamma:
    type: number
    exclusiveMinimum: 0
    default: null
    title: Gamma
    description: >-
      How quickly the curve may turn, on an order that runs from 0 to 1 over the batch's QCs. By
      default, cross-validation chooses from 0.3, 1, 3, 10, 30 and 100.
  epsilon:
    type: number
    minimum: 0
    maximum: 1
    default: null
    title: Epsilon
    description: >-
      The error that is treated as noise, as a share of the QCs' median. By default,
      cross-validation chooses from 0.01, 0.025 and 0.05.
  correction:
    type: string
    enum: [divide, subtract]
    default: divide
    title: Correction
    description: Divide the intensities by the drift curve, or subtract the curve from them.
  cost:
    type: number
    exclusiveMinimum: 0
    maximum: 1000
    default: 1
    advanced: true
    title: Cost
    description: The most that one QC may pull the curve (C), in units of the QCs' median.
  folds:
    type: integer
    minimum: 2
    maximum: 1000
    default: 10
    advanced: true
    title: Folds
    description: >-
      The number of folds in the cross-validation. With no more QCs than folds, each is left out in
      turn.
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
    description: Continue the curve beyond the first and last QC. Otherwise it is held flat.
citations:
  - doi: 10.1039/c5an01638j
    text: Kuligowski et al. 2015, Analyst 140, 7810-7817.
example: {epsilon: 0.025}
docs:
  description: >-
    A support vector regression through a batch's QCs is that batch's drift. It ignores errors
    smaller than epsilon, and limits the pull of any one QC. A curve needs 5 QCs in the batch; with
    3 or 4 a straight line is fitted, with 1 or 2 their median is used, and with none the batch's
    own median. The status column of the feature table names those batches.
  equations: |
    For each feature and batch, with the QCs divided by their median, `t` the scaled injection
    order, and `L` the median of all the study's QCs:

        f(t) = b + sum of beta[i] * exp(-gamma (t - t[i])^2)
        f    minimizes  |f|^2 / 2  +  C * sum of max(0, |y - f(t)| - epsilon)

        divide:    y'(t) = y(t) / f(t) * L
        subtract:  y'(t) = y(t) - f(t) + L

    A saved model keeps `L`; a later batch's curve comes from its own QCs.
  use_when: batches have 8 or more QCs, the drift bends, and single QCs are off now and then.
  avoid_when: batches have few QCs, or the drift is smaller than epsilon.
  departures: |
    - The paper corrects one batch. Here each batch has its own curve, and all get one level.
    - The grids of gamma and epsilon are peaknorm's own. QCs go to the folds in turn, not at random,
      so the result does not depend on the seed.
    - A curve that reaches zero is replaced by a straight line or the median. A feature that
      subtraction would make negative is divided instead, and flagged.
  checked: >-
    R's `e1071::svm` on simulated data with missing values, at given settings and tuned alike:
    within 1e-5. The authors' code was not run. The noise ratio (SD of held-out replicates / SD
    between samples) fell on these public studies: lipids 0.841 to 0.352, plasma 0.557 to 0.521,
    heart 0.805 to 0.679, arabidopsis 0.880 to 0.712.
