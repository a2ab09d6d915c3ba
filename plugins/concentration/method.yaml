schema_version: 1
id: concentration
name: Concentrations from internal standards
category: preparation
summary: Turn areas into concentrations, from each feature's standard and its known amount.
run: .method:quantify
needs:
  standards: {required: false}
  qc: {required: false}
  retention: {required: true, when: {within_class: [retention]}}
works_on: intensity
missing_values: native
blanks: include
unfit_features: include
drops_features: true
removes_values: true
changes_units: true
depends_on_units: true
parameters:
  amount_unit:
    type: string
    title: Unit of the standards' amounts
    description: >-
      An amount that was added to each sample, such as pmol or ng, or a concentration, such as uM or
      ug/mL. A concentration is that of the added mix if its volume is given, and otherwise that in
      the sample itself.
  amount_column:
    type: string
    format: feature-column
    default: null
    title: Column of the standards' amounts
    description: A feature column with each standard's known amount. It is empty for other features.
  amount:
    type: number
    exclusiveMinimum: 0
    default: null
    title: Amount of every standard
    description: The known amount, if it is the same for all standards.
  spike_volume:
    type: number
    exclusiveMinimum: 0
    default: null
    title: Microlitres of standard mix
    description: The microlitres of the mix added to each sample, if the amounts are concentrations.
  size_column:
    type: string
    format: sample-column
    default: null
    title: Column of sample volumes or weights
    description: A sample column with the volume, weight or cell count that was extracted.
  size:
    type: number
    exclusiveMinimum: 0
    default: null
    title: Volume or weight of every sample
    description: >-
      The volume or weight, if it is the same for all samples. With neither this nor a column, the
      result is the amount in each sample.
  size_unit:
    type: string
    default: null
    title: Unit of the volume or weight
    description: >-
      For example uL, mg, "mg protein" or cells. It may be left out if the column's name ends with
      it in brackets.
  result_unit:
    type: string
    default: null
    title: Unit of the result
    description: >-
      A unit to convert to, such as uM or nmol/g. Moles and grams cannot be converted into each
      other.
  standard_column:
    type: string
    format: feature-column
    default: null
    title: Column of each feature's standard
    description: >-
      A feature column with the id of each feature's standard. By default, a column named `standard`
      is used, if there is one.
  by_class:
    type: boolean
    default: true
    title: Match by lipid class
    description: Give a feature that names no standard the standard of its lipid class.
  class_column:
    type: string
    format: feature-column
    default: null
    title: Column of lipid classes
    description: >-
      By default, a column named `lipidClass` is used. Where there is no class, it is read from a
      shorthand name such as "PC 34:1", in the column `name` or in the id.
  within_class:
    type: string
    enum: [refuse, retention]
    default: refuse
    title: If a class has several standards
    description: Refuse, or give each feature the one of them that elutes nearest to it.
  standard:
    type: string
    default: null
    title: Standard for all other features
    description: The id of the standard for features that have none by column or by class.
  unmatched:
    type: string
    enum: [drop, refuse]
    default: drop
    title: If a feature has no standard
    description: Drop it, with a warning, or refuse the study. It never stays as an area.
  response_column:
    type: string
    format: feature-column
    default: null
    title: Column of response factors
    description: >-
      A feature column with each feature's area per amount, divided by that of its standard. The
      result is divided by it. An empty cell counts as 1.
outputs:
  - {name: matches, title: Each feature's standard and how it was found, rows: features}
example:
  {standard: IS3, amount: 100, amount_unit: pmol, size_column: volume, size_unit: uL, result_unit: uM}
docs:
  description: >-
    This is one-point quantification against internal standards, as is usual in lipidomics with one
    standard for each class. The unit goes into the feature column `unit`. The standards, and
    features that have none, go into the table `dropped`, so no area stays among the concentrations.
  equations: |
    With `s` the standard of feature `i`, `a[s]` its known amount, `r[i]` the response factor and
    `w[j]` the volume or weight of sample `j`:

        c[i, j] = y[i, j] / y[s, j] * a[s] / r[i] / w[j]

    A QC or blank with no volume or weight gets the samples' median. Where the standard was not
    detected in an injection, the concentration is missing.
  use_when: >-
    known amounts of standards were added before extraction. Run it on areas, after any blank filter
    or subtraction, and before drift correction and imputation.
  avoid_when: >-
    a standard responds unlike its analytes and no response factors are known: the values are then
    only estimates. It makes no isotope correction and fits no calibration curve.
  departures: |
    - The standards are the marked features, those that are named as a standard, and those with an
      amount.
    - An ether lipid such as "PC O-34:1" takes the standard of PC if there is none for "PC O-".
    - A table that is in concentrations already, or was divided by its standards, is refused. So is
      a standard from which the blanks were subtracted.
  checked: >-
    The formula and the conversions of units worked by hand: within 1e-12.
