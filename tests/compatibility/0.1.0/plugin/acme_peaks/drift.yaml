schema_version: 1
id: acme-drift
name: ACME drift
category: pools
summary: Divide by a line through each batch's pools.
model:
  fit: .drift:fit
  apply: .drift:apply
  needs: [qc, batch, order]
needs:
  qc: {required: true}
  batch: {required: false}
  order: {required: true}
works_on: intensity
missing_values: native
outputs:
  - {name: trends, title: Trends with the order, rows: features}
example: {}
