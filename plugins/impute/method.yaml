schema_version: 1
id: impute
name: Impute missing values
category: preparation
summary: Fill missing values and zeros, by a fixed rule or according to why they are missing.
model:
  fit: .method:fit
  apply: .method:apply
works_on: intensity
missing_values: fills
unfit_features: include
parameters:
  fill:
    type: string
    enum: [half-minimum, median, mean, knn, qrilc, low-rank, auto]
    default: half-minimum
    title: Fill with
    description: >-
      "half-minimum" and "qrilc" suit values below the detection limit. "knn" (k nearest
      neighbours), "median" and "mean" suit peaks that were missed at random. "low-rank" tells the
      two kinds apart for each feature, and predicts both from the other features. "auto" hides some
      measured values, tests the methods on them, and takes the best for each kind.
  neighbours:
    type: integer
    minimum: 1
    maximum: 1000
    default: 10
    title: Neighbours
    description: For knn, how many neighbours are averaged.
  among:
    type: string
    enum: [injections, features]
    default: injections
    title: Find neighbours among
    description: >-
      For knn, whether the values are taken from similar injections or from similar features. Time
      grows with the square of their number.
  within:
    type: string
    format: sample-column
    default: null
    advanced: true
    since: "0.2.0"
    title: Fill within the groups of
    description: >-
      A column such as the tissue or the batch. Do not give a column that you will test: filling
      within its groups makes them look more different than they are.
outputs:
  - {name: filled, title: How many values of each feature were filled, rows: features}
citations:
  - doi: 10.1093/bioinformatics/17.6.520
    text: Troyanskaya et al. 2001, Bioinformatics 17, 520-525.
  - doi: 10.1007/s11306-018-1420-2
    text: Do et al. 2018, Metabolomics 14, 128.
  - doi: 10.1038/s41598-017-19120-0
    text: Wei et al. 2018, Scientific Reports 8, 663.
example: {fill: knn}
docs:
  description: >-
    Every missing value and every zero gets an estimate, and measured values stay as they are.
    Blanks are not filled, nor is a feature that was never measured. A value that the file gave as
    above the upper limit gets the feature's highest value. [Imputation](../imputation.md) compares
    the errors of the imputation methods.
  equations: |
    The minimum, median and mean are those of the feature's measured intensities. The others work
    on natural logs, and a feature's detection limit is taken to be its lowest value.

    **knn**

        z          = (ln y - the feature's mean of ln y) / its SD of ln y
        distance   = mean of the squared differences of z, where both have a value
        z[missing] = mean z of the k nearest neighbours that have a value there

    **qrilc** regresses a feature's sorted values on the normal quantiles that they would have if
    all its missing values lay below them. That gives a mean and an SD. Missing values are drawn
    from this normal distribution, cut off at the limit.

    **low-rank** fits a probabilistic PCA to `z`, with the components that stand above noise, 20 at
    most. It predicts each value from the injection's other features. A feature's missing values
    count as *below detection* if a censored (Tobit) regression on the predictions is more likely
    than a plain one with values lost at random, given how common each kind is in the study; or if
    their predictions are clearly low (t < -3). They then get their expected value under the limit,
    and otherwise the prediction. The table `filled` gives each feature's `kind`.

    **auto** hides measured values in the more complete half of the features: the lowest ones in
    some, to mimic a detection limit, and random ones in the others, in the shares that the study's
    own missing values have. For each kind it takes the method with the least squared error in logs,
    among half-minimum, qrilc, median, knn and low-rank. The errors are in the provenance.

    With `--within`, each group has its own fit. A feature with fewer than 3 values in a group, and
    an injection with no group, are filled from the whole study.

    A saved model keeps what each method has learned. For knn that is all of `z`, so such a model
    holds the study's data.
  use_when: the next step, such as PCA, needs a complete table.
  avoid_when: >-
    corrections are still to come. They handle missing values themselves, and would take filled
    values for measurements. Tests on a filled table are too confident.
  departures: |
    - knn works on standardized logs, so that large peaks do not decide who is near. Neighbours are
      weighed equally, and must share 3 values. A missing value with no neighbour gets the feature's
      geometric mean, and is flagged.
    - qrilc is fitted to each feature, as Wei et al. use it, and not to each injection as in
      proteomics. It uses the sorted values, where imputeLCMD interpolates a grid of quantiles.
    - A feature has one kind of missing value and one limit. Correcting drift blurs that limit.
    - Squared error favours an expected value over a draw, so auto seldom takes qrilc. Expected
      values vary less than the true ones did.
  checked: >-
    The simple methods worked by hand. knn in both directions against scikit-learn's `KNNImputer` on
    the same standardized logs: within 1e-12. The Tobit fit against a direct maximization of its
    likelihood with SciPy. qrilc, low-rank and auto on planted truth; not against imputeLCMD.
