schema_version: 1
id: tiger
name: TIGER
category: pools
summary: >-
  Predict each feature's error from the order and correlated features, with forests on the pooled
  QCs.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [qc, order, batch]
needs:
  qc: {required: true}
  order: {required: true, when: {use_order: [true]}}
  batch: {required: false}
fits_samples: {along: []}
works_on: intensity
missing_values: native
parameters:
  predictors:
    type: integer
    minimum: 1
    maximum: 1000
    default: 10
    title: Predictors
    description: The maximum number of correlated features that a feature's forests learn from.
  use_order:
    type: boolean
    default: true
    title: Use the injection order
    description: Give the forests the injection order as one more predictor.
  trees:
    type: integer
    minimum: 1
    maximum: 100000
    default: 50
    advanced: true
    title: Trees
    description: The size of each of the 16 forests. More trees depend less on the seed.
  robust:
    type: boolean
    default: true
    advanced: true
    title: Resist outlying QCs
    description: Leave out a QC value that is over 3-fold and 5 robust SDs from its batch's median.
citations:
  - doi: 10.1093/bib/bbab535
    text: Han et al. 2022, Briefings in Bioinformatics 23, bbab535.
example: {predictors: 10}
docs:
  description: >-
    TIGER stands for technical variation elimination with an ensemble learning architecture. For
    each feature and batch, random forests learn how far the QCs are from the feature's target
    value, given the injection order and the features that correlate with it. They then predict that
    error for every injection, and it is divided out. Sixteen forests, from shallow to deep, are
    averaged, so there is little to tune. The QCs that it was fitted to look more precise afterwards
    than the samples really are.
  equations: |
    For each feature `y`, over the whole study:

    1. The target `T` is the mean of its QCs, without the outliers of a box plot.
    2. The predictors `x` are the injection order and up to 10 features whose Pearson correlation
       with `y` is over 0.5 in size, both in the QCs and in the other injections. If there are
       fewer than 5, the two ranked lists are read on until they share 5.

    Then in each batch:

    3. Fit forests `F_m` to the QCs' error ratio `(y - T) / T`. They try 20, 40, 60 or 80% of the
       predictors at a split, and do not split a node of 20, 40, 60 or 80% of the QCs or fewer.
    4. Weight each by its loss in a 5-fold cross-validation on the QCs, and average:

           y_m    = y / (1 + F_m(x))
           loss_m = mean of |y_m - T| / T   over the QCs left out
           y'     = sum of exp(-loss_m) y_m / sum of exp(-loss_m)

    A saved model keeps `T` and the choice of predictors. A later batch's forests come from its own
    QCs.
  use_when: batches have 10 or more QCs each, and the error jumps between injections.
  avoid_when: >-
    batches have few QCs, or the samples are unlike the QCs. The forests read each sample's own
    values, so biology that moves a block of correlated features is partly removed, in any run
    order.
  departures: |
    - A forest has 50 trees where TIGERr's has 500, which makes 800 in the ensemble. The forests of
      the cross-validation have a fifth as many, and every fifth QC is in one fold, where TIGERr
      draws its folds at random along the run.
    - Where several predictors split a node equally well, each has the same chance. In R's
      randomForest, which TIGERr calls, the choice also depends on their signs. Single values can
      differ by some percent for that.
    - TIGERr fits a missing value as zero, and correlates only injections with no missing value.
      Here a QC without the feature is left out, and a missing predictor counts as the median of the
      batch's QCs in a forest, and as the feature's mean in a correlation.
    - A forest needs 3 QCs with a value. With 1 or 2 their median is used, and with none the batch's
      own median. The status column of the feature table names those batches.
    - Outlying QC values are left out of the forests. `--no-robust` keeps them, as TIGERr does.
    - The QCs are corrected too. Well position as a predictor, partial correlations, several QC
      materials, and targets or predictors for each batch are not offered.
  checked: >-
    TIGERr 1.0.0 on the lipids study: the same predictors and targets for all 268 features, and on
    10 features a median difference of 0.2% in the corrected values (99% within 2.7%). The same
    ensemble made of R's randomForest on simulated data: a median difference of 0.06%. Noise ratios
    (SD of held-out replicates / SD between samples), with TIGERr's in brackets: lipids 0.322
    (0.321), plasma 0.445 (0.443), devset 0.267 (0.260). Without its dilution series, devset gives
    0.273 (0.261).
