schema_version: 1
id: acme-loading
name: ACME loading
category: per-sample
summary: Divide each injection by its mean ratio to the typical one.
run: .loading:normalize
needs:
  standards: {required: false}
works_on: intensity
missing_values: native
parameters:
  power:
    type: number
    default: 1
    minimum: 0
    maximum: 1
    title: Strength
    description: The power of each factor.
outputs:
  - {name: factors, title: Factors, rows: samples}
example: {power: 0.9}
