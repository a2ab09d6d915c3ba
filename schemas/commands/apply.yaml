position: 7
name: Apply a model
summary: Normalize later samples with a saved model.
description: >-
  Later samples are corrected with what a method learned from an earlier study, whose results do not
  change. Features are matched by id. The same columns are used as when the model was fitted, unless
  you choose others here.
inputs:
  model: {kind: model, title: Model, description: A model that one of the methods saved.}
  study: {}
outputs: {study: {}}
options: [apply]
parallel: true
shell: {help: MODEL is a file that `peaknorm run --save-model` wrote.}
knime: {kind: PREDICTOR}
