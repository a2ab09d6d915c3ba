# The methods that `peaknorm process` runs. Its thresholds are in commands/process.yaml.
drop: {method: filter, features: drop_features, injections: drop_injections, reason: reason}
# In the order in which they run. The option's value goes to the method's `parameter`. Only a step
# that `checks_design`, and computes nothing from it, is told the groups.
on_request:
  - {option: average_replicates, method: average-replicates, title: Averaging, checks_design: true}
  - {option: impute, method: impute, parameter: fill, title: Imputation}
  - {option: transform, method: transform, parameter: function, title: Transform}
