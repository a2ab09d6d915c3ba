$schema: https://json-schema.org/draft/2020-12/schema
title: peaknorm recipe
description: Methods to run in order, each on the result of the one before.
type: object
additionalProperties: false
required: [format_version, steps]
properties:
  format_version: {const: 1}
  description: {type: string}
  options:
    description: Role options, scale and seed. Each step gets those that it uses.
    type: object
  steps:
    description: With no steps, the study comes back as it is.
    type: array
    maxItems: 100
    items:
      type: object
      additionalProperties: false
      required: [method]
      properties:
        method: {type: string}
        assay:
          description: Of merged assays, the one that this step is for. Without it, it is for each.
          type: string
        parameters:
          description: The method's parameters, and any option that differs for this step.
          type: object
