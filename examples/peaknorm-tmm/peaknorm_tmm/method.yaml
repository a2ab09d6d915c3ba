schema_version: 1
id: tmm
name: Trimmed mean of M-values
category: per-sample
summary: Divide each injection by the trimmed mean of its ratios to a reference.
model:
  fit: .method:fit
  apply: .method:apply
works_on: log
missing_values: native
parameters:
  trim_m:
    type: number
    minimum: 0
    exclusiveMaximum: 0.5
    default: 0.3
    title: Trim of the ratios
    description: The share of the lowest and of the highest log ratios (M) to leave out.
  trim_a:
    type: number
    minimum: 0
    exclusiveMaximum: 0.5
    default: 0.05
    advanced: true
    title: Trim of the intensities
    description: The share of the weakest and of the strongest features (A) to leave out.
outputs:
  - {name: factors, title: The factor that each injection was divided by, rows: samples}
citations:
  - doi: 10.1186/gb-2010-11-3-r25
    text: Robinson and Oshlack 2010, Genome Biology 11, R25.
example: {trim_m: 0.25}
docs:
  description: >-
    Features with extreme ratios to the reference, or extreme intensities, are left out. The mean
    log ratio of the rest is taken as the injection's dilution or sample amount, and is removed.
  use_when: samples differ in amount, and most features do not change.
  departures: >-
    The reference is each feature's median. The mean is not weighted, since the paper's weights
    hold for counts.
