schema_version: 1
id: serrf
name: SERRF
category: pools
summary: >-
  Predict each feature's error from correlated features, with a random forest on the pooled QCs.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [qc, batch]
needs:
  qc: {required: true}
  batch: {required: false}
fits_samples: {along: [batch]}
works_on: intensity
missing_values: native
parameters:
  predictors:
    type: integer
    minimum: 1
    maximum: 1000
    default: 10
    title: Predictors
    description: How many correlated features each forest learns from.
  trees:
    type: integer
    minimum: 1
    maximum: 100000
    default: 500
    advanced: true
    title: Trees
    description: The size of each forest. More trees depend less on the seed.
citations:
  - doi: 10.1021/acs.analchem.8b05592
    text: Fan et al. 2019, Analytical Chemistry 91, 3590-3596.
example: {predictors: 10}
docs:
  description: >-
    Features that drift together reveal each other's error. For each feature and batch, a random
    forest learns from the QCs how the feature moves with its ten best-correlated partners. It then
    predicts the error of every injection, which is divided out. It needs no injection order. The
    QCs that it was fitted to look far more precise afterwards than the samples really are.
  equations: |
    For each feature `y` and batch:

    1. Rank the other features by absolute Spearman correlation with `y`, in the QCs and in the
       samples. The first 10 to appear in both lists are the predictors `x`.
    2. Standardize `x` within the QCs and within the samples.
    3. Fit a forest `F` to `y - mean(y)` in the QCs: 500 bootstrapped trees, the square root of the
       number of predictors tried at each split, nodes of 5 or fewer not split. If the QCs vary more
       than the samples and are at least half as many, first divide by that ratio of SDs.
    4. Divide, with the means of each group:

           QCs:      y / (F(x) + mean(y))
           samples:  y / (F(x) - mean(F(x)) + mean(y))

    5. Put the batch's QC median and sample median on the study's, which a saved model keeps.
  use_when: batches are large, with 15 or more QCs each, and the error jumps between injections.
  avoid_when: >-
    batches have few QCs, or hold different groups, since their sample medians are made equal.
    Biology that moves a block of correlated features is partly removed.
  departures: |
    - The original fills missing values and non-positive results with random numbers. Here missing
      values stay missing, and a missing predictor counts as its mean.
    - With 5 or fewer QCs no tree can split. There, and where a prediction reaches zero, only the
      medians are aligned, and the status column says so.
    - Correlations within 1/4096 tie, and exactly 10 predictors are taken; the original may take 11.
  checked: >-
    The forest against ranger's and scikit-learn's predictions on simulated data (correlation over
    0.99), the choice of predictors against sorted lists, and planted drift. On the lipids study,
    the noise ratio (SD of held-out replicates / SD between samples) is 0.447, and 0.446 for the
    authors' program.
selection: {leads: true}
