schema_version: 1
id: cyclic-loess
name: Cyclic loess
category: per-sample
summary: Remove from each injection a bias that depends smoothly on intensity.
model:
  fit: .method:fit
  apply: .method:apply
works_on: log
missing_values: native
unfit_features: include
parameters:
  span:
    type: number
    minimum: 0.01
    maximum: 1
    default: 0.7
    title: Span
    description: The share of the features in each local fit. A smaller span follows sharper bends.
  iterations:
    type: integer
    minimum: 1
    maximum: 100
    advanced: true
    default: 3
    title: Iterations
    description: How often the average is taken and every injection fitted to it.
citations:
  - doi: 10.1093/bioinformatics/bth327
    text: Ballman et al. 2004, Bioinformatics 20, 2778-2786.
  - doi: 10.1093/nar/gkv007
    text: Ritchie et al. 2015, Nucleic Acids Research 43, e47.
  - doi: 10.1080/01621459.1979.10481038
    text: Cleveland 1979, Journal of the American Statistical Association 74, 829-836.
example: {span: 0.7}
docs:
  description: >-
    Each injection is compared with the average injection, and a robust curve through their log
    ratios is subtracted. Weak and strong peaks can therefore get different factors. This is limma's
    fast variant, whose time is linear in the number of injections.
  equations: |
    On logs, in each round:

        A[i]     = mean over j of y[i, j]
        f[j]     = lowess of y[i, j] - A[i] over A[i]
        y'[i, j] = y[i, j] - f[j](A[i])

    A saved model keeps each round's `A`.
  use_when: >-
    there are hundreds of features, most unchanged, and saturation or background bends the
    response.
  avoid_when: >-
    there are few features, or those of one intensity change together, since the curve then follows
    biology.
  departures: |
    - A zero is treated as a missing value.
    - An injection with so few values that the span covers fewer than 5 is left unchanged, where
      limma would put them on the average.
    - limma's pairwise variants, whose time grows with the square of the number of injections, and
      its feature weights are not offered.
  checked: >-
    R's `limma::normalizeCyclicLoess` (3.54, fast) on simulated data with ties, missing values and
    outliers, at two spans and numbers of rounds: within 1e-11 on logs. Three real studies with up
    to 48% missing values agree as closely.
