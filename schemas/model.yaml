$schema: https://json-schema.org/draft/2020-12/schema
title: peaknorm model
description: What a method learned from one study, to normalize later samples in the same way.
type: object
additionalProperties: false
required:
  [format_version, format, method, package, version, state_version, parameters, options, seed,
   scale, features, standards, controls, unchanged, dropped, design, fill, state, sha256]
properties:
  format_version: {const: 1}
  format: {const: peaknorm-model}
  method: {type: string}
  package: {type: string}
  version: {type: string}
  state_version: {type: integer}
  parameters: {type: object}
  options:
    description: The role options that were given at the fit. They are the defaults later.
    type: object
  seed: {type: integer}
  scale:
    description: The scale of the study that was fitted.
    enum: [intensity, log2, ln, log10, other]
  features:
    description: The ids of the fitted features, in the order of the state's arrays.
    $ref: "#/$defs/ids"
    minItems: 1
  standards: {$ref: "#/$defs/ids"}
  controls: {$ref: "#/$defs/ids"}
  unchanged: {$ref: "#/$defs/reasons"}
  dropped: {$ref: "#/$defs/reasons"}
  design:
    description: How each design column became terms.
    type: array
    items:
      type: object
      additionalProperties: false
      required: [column, terms]
      oneOf: [{required: [levels]}, {required: [fill]}]
      properties:
        column: {type: string}
        levels: {$ref: "#/$defs/ids"}
        fill: {type: number}
        terms: {type: array, items: {type: [string, "null"]}}
  fill:
    description: >-
      What stands in for a missing value of each feature, if the method needs a full table.
    oneOf: [{type: "null"}, {$ref: "#/$defs/array"}]
  state: {type: object, additionalProperties: {$ref: "#/$defs/array"}}
  sha256:
    description: Of the rest of the document, as compact JSON with sorted keys.
    type: string
$defs:
  ids: {type: array, items: {type: string}}
  reasons:
    description: By feature id.
    type: object
    additionalProperties: {type: string}
  array:
    description: Numbers are little-endian bytes in row order, as base64. Text is a flat list.
    type: object
    additionalProperties: false
    required: [type, shape, data]
    properties:
      type: {enum: [float64, int64, bool, text]}
      shape: {type: array, maxItems: 8, items: {type: integer, minimum: 0, maximum: 1000000000}}
      data: {type: [string, array], items: {type: string}}
