# The stages of `peaknorm compare --workflows`, in the order in which they run. Each key is the
# option of commands/compare.yaml that replaces the stage's steps.
imputations:
  column: imputation
  steps: [none, "impute:half-minimum", "impute:knn"]
corrections:
  column: correction
  steps: [none, qc-ratio, qc-loess, qc-spline, serrf, gp-drift, combat]
transforms:
  column: transform
  steps: [none, "transform:log2"]
normalizations:
  column: normalization
  steps: [none, total, median, mstus, pqn, quantile, dilution]
