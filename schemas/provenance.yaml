$schema: https://json-schema.org/draft/2020-12/schema
title: peaknorm provenance
description: How a study came to be. Each step appends one entry.
type: object
additionalProperties: false
required: [format_version, format, scale, matrix_sha256, steps]
properties:
  format_version: {const: 1}
  format: {const: peaknorm-provenance}
  scale:
    description: The scale of the matrix; null if nothing has declared it.
    enum: [intensity, log2, ln, log10, other, null]
  matrix_sha256: {$ref: "#/$defs/hash"}
  steps:
    type: array
    items:
      type: object
      required: [method, package, version, parameters, seed, warnings, citations]
      properties:
        method: {type: string}
        name: {type: string}
        assay: {description: "Of merged assays, the one that the step was run on.", type: string}
        part: {description: "Of merged batches, the table that the step was run on.", type: string}
        package: {type: string}
        version: {type: string}
        parameters: {type: object}
        options:
          description: The role options and others, with the columns that were found.
          type: object
        roles:
          description: The roles that the method was given, such as qc and design.
          $ref: "#/$defs/texts"
        seed: {type: integer}
        model_sha256:
          description: Present if the step applied a saved model.
          $ref: "#/$defs/hash"
        findings:
          description: What the method chose or measured, such as a number of components.
          type: object
        input:
          type: object
          properties:
            scale: {type: string}
            matrix_sha256: {$ref: "#/$defs/hash"}
            samples_sha256: {$ref: "#/$defs/hash"}
            features_sha256: {$ref: "#/$defs/hash"}
            files:
              type: array
              items:
                type: object
                required: [name, sha256]
                properties:
                  name: {type: string}
                  sha256: {$ref: "#/$defs/hash"}
        output:
          type: object
          properties:
            scale: {type: string}
            matrix_sha256: {$ref: "#/$defs/hash"}
            status_column: {type: string}
            tables: {$ref: "#/$defs/texts"}
            dropped_injections:
              description: The reason for each injection that the step dropped, by id.
              type: object
              additionalProperties: {type: string}
            combined_injections:
              description: For each injection that was combined, the id of its group in the result.
              type: object
              additionalProperties: {type: string}
            blank_mismatch:
              description: >-
                How far the step moved the other injections against the blanks: the fold changes
                that 95% of the features' levels, and of single values, stay within.
              type: object
              required: [level, values]
              properties:
                level: {type: number, minimum: 1}
                values: {type: number, minimum: 1}
        notes: {$ref: "#/$defs/texts"}
        warnings: {$ref: "#/$defs/texts"}
        citations:
          type: array
          items:
            type: object
            required: [doi]
            properties:
              doi: {type: string}
              text: {type: string}
        environment: {type: object, additionalProperties: {type: string}}
$defs:
  hash: {type: string, pattern: "^[0-9a-f]{64}$"}
  texts: {type: array, items: {type: string}}
