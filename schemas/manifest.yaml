$schema: https://json-schema.org/draft/2020-12/schema
title: peaknorm method manifest
description: The one declaration from which a method's command, tools, page and checks are made.
type: object
additionalProperties: false
required: [schema_version, id, name, category, summary, works_on, missing_values, example]
oneOf:
  - required: [run]
  - required: [model]
if: {required: [changes_scale], properties: {changes_scale: {const: true}}}
then:
  description: A table must not come back with some cells on the old scale.
  required: [blanks, unfit_features]
  properties:
    works_on: {const: as-is}
    blanks: {const: include}
    unfit_features: {const: include}
allOf:
  - if: {required: [changes_units], properties: {changes_units: {const: true}}}
    then:
      description: A table must not come back with some cells in the old units.
      required: [blanks, unfit_features]
      properties:
        blanks: {const: include}
        unfit_features: {const: include}
  - if: {required: [combines_injections], properties: {combines_injections: {const: true}}}
    then:
      description: Every feature needs a value for each combined group.
      required: [unfit_features]
      properties:
        unfit_features: {const: include}
properties:
  schema_version: {const: 1}
  id: {type: string, pattern: "^[a-z][a-z0-9]*(-[a-z0-9]+)*$", maxLength: 60}
  name: {$ref: "#/$defs/line"}
  category:
    enum: [preparation, scaling, per-sample, internal-standard, pools, batch, hidden-factors]
  summary: {$ref: "#/$defs/line"}
  run: {$ref: "#/$defs/function"}
  model:
    description: >-
      In place of `run`, for a method that can save a model. A run is `fit`, then `apply`.
    type: object
    additionalProperties: false
    required: [fit, apply]
    properties:
      fit: {$ref: "#/$defs/function"}
      apply: {$ref: "#/$defs/function"}
      needs:
        description: The sample roles that `apply` reads from the later study.
        type: array
        items: {enum: [qc, batch, order, design, replicates]}
      state_version:
        description: Raise it when the arrays that `fit` returns change their meaning.
        type: integer
        minimum: 1
      upgrade:
        description: >-
          Takes the state of an earlier state_version and that number, and returns today's state.
          Without it, models of an earlier version are refused.
        $ref: "#/$defs/function"
  needs:
    description: The roles that the method reads. It is given no others.
    type: object
    propertyNames:
      enum: [qc, batch, order, design, standards, controls, replicates, retention]
    additionalProperties:
      type: object
      additionalProperties: false
      required: [required]
      properties:
        required: {type: boolean}
        min: {type: integer, minimum: 1}
        when:
          description: Required only while each named parameter has one of the listed values.
          type: object
          additionalProperties: {type: array, minItems: 1}
        or:
          description: Another role in needs. Whatever the settings, a study must have one of the two.
          type: string
        unchanged:
          description: For standards. They come back as they were, and `drop_standards` is added.
          type: boolean
  works_on: {enum: [intensity, log, as-is]}
  missing_values: {enum: [native, impute, fills]}
  blanks: {enum: [pass-through, include]}
  unfit_features: {enum: [set-aside, include]}
  changes_scale: {type: boolean}
  drops_features: {type: boolean}
  drops_injections:
    description: The method may call context.drop_injections. A table dropped_injections is added.
    type: boolean
  combines_injections:
    description: >-
      The method may call context.combine_injections. A table combined_injections is added.
    type: boolean
  removes_values:
    description: The method may call context.remove_values.
    type: boolean
  changes_units:
    description: The method may call context.set_units.
    type: boolean
  depends_on_units:
    description: True if multiplying the input by a constant does not just multiply the output.
    type: boolean
  fits_samples:
    description: >-
      Whether the method learns from the study samples, and so can erase biology that follows the
      run. Without it, methods of the categories pools, batch and hidden-factors are taken to do so
      along both, whatever their settings and the design.
    type: object
    additionalProperties: false
    required: [along]
    properties:
      along:
        description: Differences along these are removed from the samples. Empty if none are.
        type: array
        uniqueItems: true
        items: {enum: [batch, order]}
      unless:
        description: >-
          It rests on QCs and standards alone while each named parameter has one of the listed
          values. auto sets the first of each where it needs that.
        type: object
        minProperties: 1
        additionalProperties: {type: array, minItems: 1}
      protects_design:
        description: True if differences in the design columns survive all the same.
        type: boolean
  selection:
    description: How inspect, compare and auto treat the method. Without it, compare still tries it.
    type: object
    additionalProperties: false
    properties:
      suits:
        description: The effects that it removes, if not those usual for its category.
        type: array
        items: {enum: [monotone, block, mixed, loading, hidden]}
      auto:
        description: >-
          Its place on auto's short list. A follow-up is tried after the default. A finish ends
          every candidate, and must leave a study that does not need it as it is.
        enum: [default, alternative, follow-up, finish]
      leads:
        description: True if compare should try it as the first step of chains.
        type: boolean
      costly:
        description: True if it takes far longer than the rest. compare then tries it only if named.
        type: boolean
      follows:
        description: The categories after which it is a sensible second step.
        type: array
        items: {$ref: "#/properties/category"}
  parameters:
    type: object
    propertyNames: {$ref: "#/$defs/identifier"}
    additionalProperties: {$ref: "#/$defs/parameter"}
  outputs:
    type: array
    items:
      type: object
      additionalProperties: false
      required: [name, title]
      properties:
        name: {$ref: "#/$defs/identifier"}
        title: {$ref: "#/$defs/line"}
        rows:
          description: A table of samples or of features is put in the input's order.
          enum: [samples, features, other]
  citations:
    type: array
    items:
      oneOf:
        - $ref: "#/$defs/doi"
        - type: object
          additionalProperties: false
          required: [doi, text]
          properties:
            doi: {$ref: "#/$defs/doi"}
            text: {$ref: "#/$defs/line"}
  example:
    description: Settings that work on the bundled study. They become help, docs and tests.
    type: object
  docs:
    description: Markdown for the help and the reference page.
    type: object
    propertyNames:
      enum: [description, equations, use_when, avoid_when, departures, checked]
    additionalProperties: {type: string}
$defs:
  line: {type: string, minLength: 1, maxLength: 200, pattern: "^[^\\x00-\\x1f]+$"}
  identifier: {type: string, pattern: "^[a-z][a-z0-9]*(_[a-z0-9]+)*$", maxLength: 40}
  function: {type: string, pattern: "^\\.?[A-Za-z_][A-Za-z0-9_.]*:[A-Za-z_][A-Za-z0-9_]*$"}
  doi: {type: string, pattern: "^10\\.[0-9]{4,9}/[^\\s]+$"}
  parameter:
    description: >-
      The part of JSON Schema that every front end can show. A parameter with no default must be
      given; one whose default is null may be left out.
    type: object
    additionalProperties: false
    required: [type, title, description]
    properties:
      type: {enum: [integer, number, boolean, string, array]}
      items: {const: {type: string}}
      title: {$ref: "#/$defs/line"}
      description: {type: string}
      default: true
      enum: {type: array, minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/line"}}
      minimum: {type: number}
      maximum: {type: number}
      exclusiveMinimum: {type: number}
      exclusiveMaximum: {type: number}
      format: {enum: [sample-column, feature-column]}
      advanced: {type: boolean}
      since:
        description: >-
          The release of the declaring package that added it, such as "0.2.0". Workflows that were
          saved before that release get the default.
        type: string
        pattern: "^[0-9]+\\.[0-9]+\\.[0-9]+$"
    dependentSchemas:
      enum: {properties: {type: {const: string}}}
      format: {properties: {type: {enum: [string, array]}}}
    dependentRequired:
      since: [default]
