$schema: https://json-schema.org/draft/2020-12/schema
title: peaknorm verdict
description: >-
  Whether a correction can be trusted. A pipeline should go by the level: the sentences are for
  people, and their wording may change. A later release may add keys.
type: object
required: [format_version, level, headline, reasons, warnings]
properties:
  format_version: {const: 1}
  level: {enum: [good, caution, bad]}
  headline: {type: string, minLength: 1}
  reasons:
    description: The evidence for the headline.
    $ref: "#/$defs/texts"
  warnings:
    description: The three worst warnings at most, the worst first.
    $ref: "#/$defs/texts"
  more_warnings:
    description: The other warnings, which the report lists too.
    $ref: "#/$defs/texts"
$defs:
  texts: {type: array, items: {type: string}}
