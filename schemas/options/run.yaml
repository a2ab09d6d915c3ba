# The options that every method takes beside those of the roles.
scale:
  type: string
  enum: [intensity, log2, ln, log10]
  default: null
  title: Scale of the input
  description: >-
    Declare values that are already logged; they come back on that scale. Intensities are
    assumed, unless the provenance of an earlier step says otherwise.
negatives:
  type: string
  enum: [refuse, zero]
  default: refuse
  advanced: true
  title: Negative intensities
  description: Refuse them, or set them to zero (not detected), as after a blank subtraction.
seed:
  type: integer
  minimum: 0
  maximum: 4294967295
  default: 0
  advanced: true
  title: Random seed
  description: The same input and seed give the same output.
