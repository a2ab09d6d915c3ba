schema_version: 1
id: vsn
name: Variance stabilizing normalization
category: per-sample
summary: Calibrate each injection by an offset and a factor, and even out the noise of weak peaks.
model:
  fit: .method:fit
  apply: .method:apply
works_on: intensity
missing_values: native
parameters:
  keep:
    type: number
    minimum: 0.5
    maximum: 1
    default: 0.9
    title: Share of features to fit on
    description: >-
      The fit uses this share of the features, those that vary least. What it leaves out must cover
      the changed features at each level of intensity, so lower it if many change; 1 is plain
      maximum likelihood.
outputs:
  - {name: calibration, title: The offset and factor of each injection, rows: samples}
citations:
  - doi: 10.1093/bioinformatics/18.suppl_1.S96
    text: Huber et al. 2002, Bioinformatics 18, S96-S104.
example: {keep: 0.9}
docs:
  description: >-
    Noise is taken to have a constant part, which dominates in weak peaks, and a proportional part,
    which dominates in strong ones. VSN finds each injection's background and factor together with
    the intensity at which one part gives way to the other. The result is in intensities: follow it
    with `transform` (log2) to get the generalized logs, whose noise is the same at every level.
  equations: |
    For feature `i` in injection `j`:

        x[i, j]  = (y[i, j] - offset[j]) / factor[j]
        h[i, j]  = arsinh(x[i, j] / bend) = mu[i] + normal noise
        y'[i, j] = bend / 2 * exp(h[i, j]) = (x + sqrt(x^2 + bend^2)) / 2

    The parameters maximize the likelihood of the share `keep` of features with the least residual
    variance in each fifth of the intensity range, chosen anew up to 7 times. A saved model keeps
    `mu`, `bend` and the variance, and fits each later injection's offset and factor.
  use_when: weak peaks sit on a background, and there are hundreds of features, most unchanged.
  avoid_when: >-
    the fold changes of weak peaks matter, since the offset and the bend change them; or when there
    are only dozens of features. The status column marks features whose log fold changes are halved
    or doubled.
  departures: |
    - The R package returns generalized logs to base 2. We return intensities so that other
      corrections can follow.
    - The trimming differs, and so do the values. The R package never trims the weakest fifth of the
      features, and leaves features with missing values out after its first round. Here every fifth
      is trimmed, and incomplete features stay in the fit.
    - A zero is treated as a missing value, and stays zero.
    - The bend is held near the range from a tenth of the 1st percentile of the intensities to their
      99th, since purely proportional or constant noise would push it towards zero or infinity.
    - An injection with fewer than 5 of the fitted features is left unchanged. Strata of features
      with calibrations of their own are not offered.
  checked: >-
    The paper's likelihood, maximized independently by a general optimizer: within 1e-4 on the
    arsinh scale. On 2000 x 8 values simulated from the model, the factors and the bend are
    recovered within 1%, the offsets within 7% of the bend, and the noise of the logs is within 2%
    of the truth at every level. With 8% of the features changed fourfold, the bend is 30% low at
    the default and within 6% at `--keep 0.75`. It does not reproduce the R package: apart from a
    constant, log2 of our result differs from it by a median of 0.05 to 0.10, and our fit has the
    higher likelihood.
