schema_version: 1
id: qc-loess
name: QC-RLSC
category: pools
summary: Divide each feature by a LOESS curve through its batch's pooled QCs.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [qc, order, batch]
needs:
  qc: {required: true, when: {reference: [pools]}}
  order: {required: true}
  batch: {required: false}
fits_samples: {along: [batch, order], unless: {reference: [pools]}}
works_on: intensity
missing_values: native
parameters:
  span:
    type: number
    exclusiveMinimum: 0
    maximum: 100
    default: null
    title: Span
    description: >-
      The share of a batch's QCs that shapes each point of the curve; larger is smoother. By
      default, each feature and batch gets the span that best predicts a QC that is left out.
  reference:
    type: string
    enum: [pools, samples]
    default: pools
    title: Fit the curve to
    description: >-
      The pooled QCs ("pools") or the study samples ("samples"). Use the samples only if their order
      was randomized.
  correction:
    type: string
    enum: [divide, subtract]
    default: divide
    title: Correction
    description: Divide the intensities by the drift curve, or subtract the curve from them.
  degree:
    type: integer
    minimum: 1
    maximum: 2
    default: 2
    advanced: true
    title: Degree
    description: Fit local straight lines (1) or local parabolas (2).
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
  level:
    type: string
    enum: [median, mean]
    default: median
    advanced: true
    title: Level of the result
    description: Each feature is put on the median or the mean of all its QCs.
  position:
    type: string
    enum: [order, rank]
    default: order
    advanced: true
    title: Position in the run
    description: >-
      Use the injection order as it is numbered, including skipped numbers, or the injections'
      ranks, as W4M (Workflow4Metabolomics) does.
citations:
  - doi: 10.1038/nprot.2011.335
    text: Dunn et al. 2011, Nature Protocols 6, 1060-1083.
example: {span: 0.75}
docs:
  description: >-
    The pooled QCs are all the same material, so a smooth curve through them shows how the
    instrument's response to a feature drifted. Dividing by it removes the drift, and puts all
    batches on one level. A curve needs 5 QCs in the batch; with 3 or 4 a straight line is fitted,
    with 1 or 2 their median is used, and with none the batch's own median. The status column of the
    feature table names those batches.
  equations: |
    For each feature and batch, with `f` the LOESS curve of the QCs' intensities over the injection
    order `t`, and `L` the median of all the study's QCs:

        divide:    y'(t) = y(t) / f(t) * L
        subtract:  y'(t) = y(t) - f(t) + L

    A saved model keeps `L`; a later batch's curve comes from its own QCs.
  use_when: there is a QC every 5 to 10 injections, and 8 or more in each batch.
  avoid_when: batches have under 5 QCs, or the QCs are noisier than the drift is large.
  departures: |
    - The paper evaluates the curve at the QCs and joins those points with a spline. Here the LOESS
      curve is evaluated at every injection.
    - Spans tried: 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 1 and 2, where they take in enough QCs to smooth.
    - The robust fit first leaves out values that are more than 3-fold and 5 robust SDs away from
      their neighbours. With 8 or more QCs it then reweights as R's `family = "symmetric"` does.
    - A curve that reaches zero is replaced by a straight line or the median, where W4M returns
      missing values. A feature that subtraction would make negative is divided instead, and
      flagged.
    - W4M's all_loess_pool is `--span 1 --no-robust --extrapolate --level mean --position rank`;
      add `--reference samples` for all_loess_sample.
  checked: >-
    R's `stats::loess` with `surface = "direct"`, plain and robust, with missing values: within
    1e-9. W4M Batch_correction's own expected all_loess_pool output: within 1e-9.
selection: {auto: alternative, leads: true, follows: [internal-standard]}
