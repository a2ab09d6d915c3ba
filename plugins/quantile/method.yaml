schema_version: 1
id: quantile
name: Quantile normalization
category: per-sample
summary: Give every injection the same distribution of intensities.
model:
  fit: .method:fit
  apply: .method:apply
works_on: intensity
missing_values: native
unfit_features: include
parameters:
  logs:
    type: boolean
    default: false
    title: Average the logs
    description: >-
      Build the reference from logs, as when limma is given logs. One very strong injection then
      pulls it less.
citations:
  - doi: 10.1093/bioinformatics/19.2.185
    text: Bolstad et al. 2003, Bioinformatics 19, 185-193.
  - doi: 10.1093/nar/gkv007
    text: Ritchie et al. 2015, Nucleic Acids Research 43, e47.
example: {}
docs:
  description: >-
    The largest peak of every injection gets the same value, so does the second largest, and so on.
    Only the ranks within an injection remain.
  equations: |
    With `Q[j]` the quantile function of the `n[j]` measured values of injection `j`:

        R(p)     = mean over j of Q[j](p)
        y'[i, j] = R((rank of y[i, j] - 1) / (n[j] - 1))

    Both functions are interpolated linearly, and equal values share their mean rank. A saved model
    keeps `R`.
  use_when: there are thousands of features, few of which change, and the bias depends on intensity.
  avoid_when: >-
    there are few features, or the largest peaks are of interest: a feature with the same rank
    everywhere becomes constant. Values are assumed to be missing at random, which non-detects are
    not.
  departures: |
    - A zero is treated as a missing value, not as the lowest value.
    - An injection with fewer than two values is left unchanged, and out of the reference.
    - Input that is declared as logged is unlogged first. Give `--logs` to match limma on those
      logs.
  checked: >-
    R's `limma::normalizeQuantiles` on simulated intensities and logs, with ties and missing values:
    within 1e-11. Three real studies with up to 48% missing values agree as closely.
