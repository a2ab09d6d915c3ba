position: 2
name: Inspect
summary: Show what was read, what is wrong with the design, and which methods suit it.
description: >-
  Choose the biological design columns, to have the groups checked against batch and run order.
  Nothing is changed.
inputs: {study: {}}
outputs:
  findings: {kind: text, file: findings.txt, flag: --out-text,
             title: "The study, its problems, and advice"}
  details: {kind: json, file: details.json, flag: --out-json, on_request: true,
            title: "The findings as JSON, with each feature's effect"}
options: [shared, subjects]
example: {design: [class]}
shell:
  out: none
  parameters:
    json: {type: boolean, default: false, description: "Print JSON, with each feature's effect."}
knime:
  kind: VISUALIZER
  view: Findings
  tables: {effects: The kind and size of each feature's technical effect.}
parameters:
  assay:
    type: string
    default: null
    since: "0.2.0"
    title: Assay
    description: If the study holds merged assays or ion modes, the one to look at, such as pos.
  confirmatory:
    type: boolean
    default: false
    title: Confirmatory study
    description: >-
      Choose this if the study tests a stated hypothesis, or is a large cohort. The advice may then
      include methods that use the groups. Otherwise it keeps to conservative methods.
