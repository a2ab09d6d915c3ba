schema_version: 1
id: gam
name: Robust GAM
category: pools
summary: >-
  Divide each feature by an outlier-resistant curve through its batch's pooled QCs and samples.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [qc, order, batch]
needs:
  qc: {required: true, when: {reference: [pools]}}
  order: {required: true}
  batch: {required: false}
fits_samples: {along: [batch, order], unless: {reference: [pools]}}
works_on: log
missing_values: native
parameters:
  variant:
    type: string
    enum: [tgam, rgam]
    default: tgam
    title: Variant
    description: >-
      How outliers are resisted: by Student-t errors (tgam), or by a second Gaussian fit that gives
      them little weight (rgam).
  reference:
    type: string
    enum: [all, pools, samples]
    default: all
    title: Fit the curve to
    description: >-
      The pooled QCs and the study samples ("all"), only the QCs ("pools"), or only the samples
      ("samples"). Use the samples only if they were randomized over the batches and the order.
  basis_size:
    type: integer
    minimum: 3
    maximum: 40
    default: 10
    advanced: true
    title: Basis size
    description: The most degrees of freedom that one batch's curve can have; k in mgcv.
  extrapolate:
    type: boolean
    default: false
    advanced: true
    title: Extrapolate
    description: Continue the curve beyond the first and last fitted injection. Otherwise it is held flat.
citations:
  - doi: 10.1101/2025.09.30.679445
    text: Vynck et al. 2025, bioRxiv, Robust metabolomics data normalization across scales and experimental designs.
  - doi: 10.1080/01621459.2016.1180986
    text: Wood, Pya and Säfken 2016, Journal of the American Statistical Association 111, 1548-1575.
example: {variant: tgam}
docs:
  description: >-
    These are the two generalized additive models of the Metanorm package, tGAM and rGAM. A
    penalized spline through the logs of a batch's injections is that batch's drift, and dividing by
    it also puts all batches on one level. The data choose each curve's smoothness, and outliers
    hardly bend it. By default the samples count as much as the QCs, so it also works with few QCs
    or none. A curve needs 5 values in the batch; with 3 or 4 a line is used, and with 1 or 2 their
    median. The status column of the feature table names those batches.
  equations: |
    For each feature and batch, over the injection order `t`, with `f` a thin plate regression
    spline of 10 basis functions and `L` the study's mean of `ln y` in the fitted injections:

        ln y  = f(t) + sigma * e
        f       maximizes  ln likelihood - lambda / 2 * integral of f''(t)^2
        y'(t) = y(t) * exp(L - f(t))

    - tGAM: `e` follows Student's t with `nu` degrees of freedom, at least 3. REML chooses `lambda`,
      `nu` and `sigma` together, by Laplace's approximation.
    - rGAM: `e` is normal and REML chooses `lambda`. The fit is repeated once with the weights
      `(1 - (r / c)^2)^2` for the residuals `r`, and 0 beyond `c`, which is 6.95 robust SDs of `r`.

    A saved model keeps `L`; a later batch's curve comes from its own injections.
  use_when: the samples were randomized, and the QCs are few, noisy or absent.
  avoid_when: >-
    groups follow the batches or the order, since their differences are taken for drift; then use
    `--reference pools`. Fitted to a small batch, the curve also takes some of the samples' biology.
  departures: |
    - Metanorm fits the scale that it is given. Here that is always the log.
    - Failed QCs and dilution series do not shape the curve, and `L` is the mean of the fitted
      injections, not of all.
    - The features of a batch share one basis, from at most 400 knots; mgcv makes one from each
      feature's measured injections. Metanorm lowers `k` by a tenth for a feature with 10 or more
      missing values. Here it is only held to 2 less than the number of values in the batch.
    - Where Metanorm stops for too few values, a simpler fit is used here. A batch with none of the
      fitted injections gets its own median.
    - The REML score can have two minima, and the search may end in a different one from mgcv's.
    - Metanorm extrapolates, as `--extrapolate` does. Its test of QCs against samples, its change
      points and its injection weights, all off by default, are not offered.
  checked: >-
    mgcv 1.8-41 on simulated data: 35 of 36 curves within 0.01%, and one ended in another minimum;
    with missing values, within 0.6%. Metanorm 0.9.1 on 39 features of the lipids study: 99% of the
    values within 0.01% (tGAM) and 0.2% (rGAM), and all within 3.2%. Noise ratios (SD of held-out
    replicates / SD between samples), with Metanorm's in brackets: tGAM on udn 0.650 (0.650), lipids
    0.399 (0.399), plasma 0.472 (0.466) and devset 0.212 (0.212); rGAM on lipids 0.401 (0.401) and
    plasma 0.473 (0.473).
