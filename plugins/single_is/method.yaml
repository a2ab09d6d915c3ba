schema_version: 1
id: single-is
name: Single internal standard
category: internal-standard
summary: Divide by one internal standard, the same for all features or each feature's own.
model:
  fit: .method:fit
  apply: .method:apply
needs:
  standards: {required: true, unchanged: true}
works_on: intensity
missing_values: native
unfit_features: include
parameters:
  standard:
    type: string
    default: null
    title: Standard to divide by
    description: >-
      The id of one of the internal standards. If neither this nor a column is given, the most
      stable of the standards with the fewest missing values is used.
  standard_column:
    type: string
    format: feature-column
    default: null
    title: Column of each feature's standard
    description: >-
      A feature column that holds the id of each feature's own standard. Where it is empty, the
      standard above is used; without one, the feature stays unchanged. If neither is given, a
      column named standard is used, provided that it holds only ids of internal standards.
outputs:
  - {name: matches, title: The standard of each feature, rows: features}
citations:
  - doi: 10.1021/ac502439y
    text: De Livera et al. 2015, Analytical Chemistry 87, 3606-3615.
example: {standard: IS1}
docs:
  description: >-
    The same amount of the standard was added to every sample, so a change in its signal is
    technical. Dividing by it removes whatever the standard and a feature have in common, and adds
    the standard's own noise to that feature. In a targeted panel or in lipidomics, a column can
    give each feature its labelled form, or the standard of its class.
  equations: |
    For each feature `y` and its standard `S`, in injection `i`:

        y'[i] = y[i] * median(S) / S[i]

    A saved model keeps each feature's standard and `median(S)`. If a column named the standards, a
    later study must have that column too.
  use_when: each compound or class has its own labelled standard, or only the injected amount varies.
  avoid_when: >-
    one standard must serve chemically different features, or an analyte co-elutes with it and
    suppresses it (use `crmn`).
  departures: |
    - The result keeps the feature's level; the crmn package's `one` gives the bare ratio.
    - Where the standard is missing from an injection, the mean log deviation of the other standards
      is used instead. With no standard at all, the injection is unchanged. Both are reported.
  checked: Its formula, worked on small tables, and a planted injection volume.
