# The methods that `peaknorm process` runs. Its thresholds are in commands/process.yaml.
drop: {method: filter, features: drop_features, injections: drop_injections, reason: reason}
# In the order in which they run. The option's value goes to the method's `parameter`.
on_request:
  - {option: average_replicates, method: average-replicates, title: Averaging}
  - {option: impute, method: impute, parameter: fill, title: Imputation}
  - {option: transform, method: transform, parameter: function, title: Transform}
