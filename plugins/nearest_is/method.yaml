schema_version: 1
id: nearest-is
name: Nearest internal standard
category: internal-standard
summary: Divide each feature by the internal standard nearest in retention index or time.
model:
  fit: .method:fit
  apply: .method:apply
needs:
  standards: {required: true, unchanged: true}
  retention: {required: true}
works_on: intensity
missing_values: native
parameters:
  fallback:
    type: string
    default: null
    title: Standard for features without a retention time or index
    description: The id of a standard. By default, such features stay unchanged.
outputs:
  - {name: matches, title: The standard of each feature, rows: features}
citations:
  - doi: 10.1021/ac901143w
    text: Redestig et al. 2009, Analytical Chemistry 81, 7974-7980.
example: {}
docs:
  description: >-
    Compounds that elute together meet the same matrix and the same solvent, and are often alike.
    Each feature is divided by the standard that elutes nearest to it; a tie goes to the earlier
    one.
  equations: |
    For each feature `y`, with `S` the standard with the least `|retention(S) - retention(y)|`:

        y'[i] = y[i] * median(S) / S[i]

    A saved model keeps each feature's standard and `median(S)`.
  use_when: >-
    standards are spread over the chromatogram, and there are no pooled QCs to choose them by.
  avoid_when: neighbours in retention differ in chemistry. With QCs, `best-is` tests the choice.
  departures: |
    - The result keeps the feature's level; the crmn package's `ri` gives the bare ratio.
    - That package divides features without an index by an arbitrary standard. Here they stay
      unchanged, unless `--fallback` names one.
    - Where the standard is missing from an injection, the mean log deviation of the other standards
      is used instead. With no standard at all, the injection is unchanged. Both are reported.
  checked: >-
    The crmn package on its `mix` data, up to a factor for each feature: within 1e-6, with
    Succinate_d4 as the fallback.
