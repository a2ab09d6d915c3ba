position: 7
name: Apply a model
summary: Normalize later samples with a saved model.
description: >-
  The results of the study that the model was fitted on stay as they are. Features are matched by
  id. Columns are named as at the fit, unless you choose them here.
inputs:
  model: {kind: model, title: Model, description: Saved by one of the methods.}
  study: {}
outputs: {study: {}}
options: [apply]
parallel: true
shell: {help: MODEL is a file from `peaknorm run --save-model`.}
knime: {kind: PREDICTOR}
