schema_version: 1
id: qc-svr
name: QC-SVRC
category: pools
summary: Divide each feature by a support vector regression of its batch's pools on order.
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
      How quickly the curve may turn, on an order that runs from 0 to 1 over the batch's pools.
      Without it, cross-validation chooses from 0.3, 1, 3, 10, 30 and 100.
  epsilon:
    type: number
    minimum: 0
    maximum: 1
    default: null
    title: Epsilon
    description: >-
      The error that is put down to noise, as a share of the pools' median. Without it,
      cross-validation chooses from 0.01, 0.025 and 0.05.
  correction:
    type: string
    enum: [divide, subtract]
    default: divide
    title: Correction
    description: Divide by the curve, or subtract it.
  cost:
    type: number
    exclusiveMinimum: 0
    maximum: 1000
    default: 1
    advanced: true
    title: Cost
    description: The most that one pool may pull the curve (C), in units of the pools' median.
  folds:
    type: integer
    minimum: 2
    maximum: 1000
    default: 10
    advanced: true
    title: Folds
    description: Of the cross-validation. With no more pools than folds, each is left out in turn.
  robust:
    type: boolean
    default: true
    advanced: true
    title: Resist outlying pools
    description: Leave out values over 3-fold and 5 robust SDs from their neighbours.
  extrapolate:
    type: boolean
    default: false
    advanced: true
    title: Extrapolate
    description: Continue the curve beyond the first and last pool. Otherwise it is held flat.
citations:
  - doi: 10.1039/c5an01638j
    text: Kuligowski et al. 2015, Analyst 140, 7810-7817.
example: {epsilon: 0.025}
docs:
  description: >-
    A support vector regression through a batch's pools is that batch's drift. It ignores errors
    smaller than epsilon, and limits the pull of any one pool. A curve needs 5 pools in the batch;
    with 3 or 4 a line is used, with 1 or 2 their median, and with none the batch's own median. The
    status column says where.
  equations: |
    For each feature and batch, with the pools divided by their median, `t` the scaled injection
    order, and `L` the median of all the study's pools:

        f(t) = b + sum of beta[i] * exp(-gamma (t - t[i])^2)
        f    minimizes  |f|^2 / 2  +  C * sum of max(0, |y - f(t)| - epsilon)

        divide:    y'(t) = y(t) / f(t) * L
        subtract:  y'(t) = y(t) - f(t) + L

    A frozen model keeps `L`; a later batch's curve comes from its own pools.
  use_when: batches have 8 or more pools, the drift bends, and single pools are off now and then.
  avoid_when: batches have few pools, or the drift is smaller than epsilon.
  departures: |
    - The paper corrects one batch. Here each batch has its own curve, and all get one level.
    - The grids of gamma and epsilon are peaknorm's own. Pools go to the folds in turn, not at
      random, so the result does not depend on the seed.
    - A curve that reaches zero steps down to a line or the median. A feature that subtraction would
      make negative is divided instead, and flagged.
  checked: >-
    R's `e1071::svm` on simulated data with gaps, at given settings and tuned alike: within 1e-5.
    The authors' code was not run. Noise in
    hidden replicates over that between samples, before and after: lipids 0.841 to 0.352,
    plasma 0.557 to 0.521, heart 0.805 to 0.679, arabidopsis 0.880 to 0.712.
