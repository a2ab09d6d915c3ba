# The options that every method takes beside those of the roles.
scale:
  type: string
  enum: [intensity, log2, ln, log10]
  default: null
  title: Scale of the input
  description: >-
    If the values are already logarithms, choose which. The result is on the same scale. Intensities
    are assumed, unless the provenance of an earlier step says otherwise.
negatives:
  type: string
  enum: [refuse, zero]
  default: refuse
  advanced: true
  title: Negative intensities
  description: >-
    Negative values, such as a blank subtraction can leave, are either refused or set to zero, which
    means not detected.
seed:
  type: integer
  minimum: 0
  maximum: 4294967295
  default: 0
  advanced: true
  title: Random seed
  description: The same input and seed give the same output.
