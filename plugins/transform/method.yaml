schema_version: 1
id: transform
name: Log or root transform
category: preparation
summary: Take logs, generalized logs or roots of the intensities.
model:
  fit: .method:fit
  apply: .method:apply
works_on: as-is
missing_values: native
blanks: include
unfit_features: include
changes_scale: true
depends_on_units: true
parameters:
  function:
    type: string
    enum: [log2, ln, log10, glog, sqrt, cbrt]
    default: log2
    title: Function
    description: A log, the generalized log (glog), or the square or cube root.
  offset:
    type: number
    minimum: 0
    default: 0
    title: Offset
    description: Added to every intensity first, so that zeros have a log.
  glog_lambda:
    type: number
    exclusiveMinimum: 0
    default: null
    advanced: true
    title: Lambda of the generalized log
    description: >-
      The square of the intensity below which noise stops being proportional. By default, the square
      of the smallest intensity is used.
citations:
  - doi: 10.1186/1471-2164-7-142
    text: van den Berg et al. 2006, BMC Genomics 7, 142.
  - doi: 10.1093/bioinformatics/18.suppl_1.S105
    text: Durbin et al. 2002, Bioinformatics 18, S105-S110.
example: {function: log2}
docs:
  description: >-
    The noise of a peak grows with its size. After a log it is about the same for large and small
    peaks, which t-tests and PCA assume. Every injection is transformed, blanks too. The new scale
    is recorded, so later steps need no `--scale`.
  equations: |
    With `x = y + offset`:

        log2, ln, log10:  y' = log(x)
        glog:             y' = log2((x + sqrt(x^2 + lambda)) / 2)
        sqrt, cbrt:       y' = x^(1/2), x^(1/3)
  use_when: the table is about to go into statistics. Methods that need logs take them themselves.
  avoid_when: corrections are still to come after glog or a root, which they cannot undo.
  departures: |
    With no offset a zero stays 0 under a log, with a warning, since it means not detected. That is
    refused if there are also intensities below 1, whose logs would be lower still.
  checked: The formulas worked by hand.
