schema_version: 1
id: iswsvr
name: Norm ISWSVR
category: internal-standard
summary: >-
  Divide by the best internal standard, then by a support vector regression (SVR) on correlated
  features and injection order.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [qc, order, batch]
needs:
  standards: {required: true, unchanged: true}
  qc: {required: true, min: 3}
  order: {required: true}
  batch: {required: false}
works_on: intensity
missing_values: native
parameters:
  predictors:
    type: integer
    minimum: 0
    maximum: 100
    default: 5
    title: Predictors
    description: How many correlated features each SVR learns from, beside the injection order.
  correlate_in:
    type: string
    enum: [all, pools]
    default: all
    title: Find correlated features in
    description: >-
      Use a batch's QCs and samples ("all"), or only its QCs ("pools"). Among samples, correlation
      is mostly biology.
  cost:
    type: number
    exclusiveMinimum: 0
    maximum: 1000
    default: 1
    advanced: true
    title: Cost
    description: The most that one QC may pull the fit (C), in SDs of the QCs.
  gamma:
    type: number
    exclusiveMinimum: 0
    default: null
    advanced: true
    title: Gamma
    description: >-
      The sharpness of the kernel. The default is 1 divided by the number of predictors, counting
      the injection order as one.
  robust:
    type: boolean
    default: true
    advanced: true
    title: Resist outlying QCs
    description: Leave outlying QC values out of both steps.
outputs:
  - name: matches
    title: The standard of each feature, and its QCs' RSD before and after that step
    rows: features
citations:
  - doi: 10.1021/acs.analchem.1c05502
    text: Ding et al. 2022, Analytical Chemistry 94, 7500-7509.
example: {predictors: 5}
docs:
  description: >-
    Each feature is first divided by its best internal standard, as in `best-is`. A support vector
    regression then learns from each batch's pooled QCs how the remaining error follows five
    correlated features and the injection order. It needs 5 QCs in the batch; with 3 or 4 a straight
    line is fitted, with 1 or 2 their median is used, and with none the batch's own median. **The
    authors state that they applied for a patent on this method, and they forbid commercial use of
    their code.** None of that code is used here, but check the patent before commercial use.
    `peaknorm auto` never chooses this method.
  equations: |
    1. `u = y * median(S) / S`, with `S` the standard that most lowers the QCs' RSD, if any. Only
       standards that also lower the RSD of the QCs and samples together are tried.
    2. In each batch, the predictors `x` are the 5 analytes with the highest absolute Pearson
       correlation with `u`, and the order. Standardize `x` and `u` by the QCs' mean and SD.
    3. Fit an RBF support vector regression `F` to the QCs: C 1, epsilon 0.1, gamma 1/6.
    4. With `L` the median of `u` in all the study's QCs:

           y' = u / (F(x) * SD + mean) * L

    A saved model keeps each feature's standard, `median(S)` and `L`; a later batch's regression
    comes from its own QCs. Step 2 takes time in the square of the number of features.
  use_when: there are several standards, and 15 or more QCs in each batch.
  avoid_when: >-
    biology moves blocks of correlated features, since much of that change is removed. Avoid it also
    where samples differ much more than the QCs do. They then lie outside what the SVR has seen, and
    get little more than their batch's mean. The QCs that it was fitted to look far more precise
    afterwards than the samples really are.
  departures: |
    - The original refuses missing values and drops features with many zeros. Here missing values
      stay missing, a missing predictor counts as its mean, and no feature is dropped.
    - Outlying QC values are left out, and the order is held flat beyond the first and last QC.
    - Failed injections are left out of the RSD of the QCs and samples together.
    - A prediction that reaches zero is replaced by a straight line.
  checked: >-
    Both steps against R's `e1071::svm` on simulated data: within 1e-6. The authors' code for the
    first step chooses the same standard, or none, for all 259 lipids of Fan et al.; their second
    step was not run. The noise ratio (SD of held-out replicates / SD between samples) fell from
    0.841 to 0.300 on the lipids study. There, fold-change recovery was only 0.58 for log fold
    changes planted in blocks of correlated features.
selection: {suits: [loading, monotone, block, mixed]}
