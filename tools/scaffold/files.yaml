# Each file of a new plugin package, by its path.
pyproject.toml: |
  [build-system]
  requires = ["setuptools>=69"]
  build-backend = "setuptools.build_meta"

  [project]
  name = "peaknorm-$id"
  version = "0.1.0"
  description = "The method $id for peaknorm"
  requires-python = ">=3.11"
  # peaknorm $version or later must be installed first. It is on no package index, so it is not
  # listed here: pip would take a stranger's package of that name.
  dependencies = ["numpy", "pandas"]

  [project.entry-points.peaknorm]
  $module = "$module"

  [tool.setuptools]
  packages = ["$module"]

  [tool.setuptools.package-data]
  "*" = ["*.yaml"]

README.md: |
  # $id

  A method for peaknorm. In the environment where peaknorm is installed:

      pip install --editable . pytest
      peaknorm plugin check $id
      pytest

  Declare the method in `$module/method.yaml`, and write it in `$module/method.py`.

$module/__init__.py: |
  """Tells peaknorm where the manifest is. Imported at every start, so keep numpy out of it."""

  from pathlib import Path

  from peaknorm import hookimpl


  @hookimpl
  def peaknorm_manifests() -> list[Path]:
      return [Path(__file__).with_name("method.yaml")]

$module/method.yaml: |
  schema_version: 1
  id: "$id"
  name: "$id"
  category: batch
  summary: Move each batch's mean towards the study's.
  run: .method:normalize
  needs:  # qc, batch, order, design, standards, controls, replicates, retention
    batch: {required: true}
  works_on: log  # the runner takes logs before, and undoes them after
  missing_values: impute  # the runner fills missing values for the fit, and then empties them again
  parameters:
    strength:
      type: number
      minimum: 0
      maximum: 1
      default: 1
      title: Strength
      description: The share of each batch's shift to remove.
  outputs:
    - {name: shifts, title: The shift of each batch in natural logs, rows: features}
  citations: []
  example: {strength: 0.8}
  docs:
    description: Each feature's mean log in a batch is moved towards its mean log in the study.
    use_when: every batch has a similar mix of samples.

$module/method.py: |
  """Move each batch's mean towards the study's."""

  import numpy as np
  import pandas as pd

  from peaknorm import Context, Study


  def normalize(study: Study, context: Context, *, strength: float) -> np.ndarray:
      logs, roles = study.values, study.roles  # features x injections
      means = np.column_stack([logs[:, inside].mean(axis=1) for inside in roles.batches()])
      shifts = means - logs.mean(axis=1, keepdims=True)
      context.table("shifts", pd.DataFrame(shifts, study.matrix.index, roles.batch_names))
      return logs - strength * shifts[:, roles.batch]

tests/test_method.py: |
  import numpy as np
  import pandas as pd
  import pytest

  import peaknorm
  from peaknorm.conformance import check, check_names

  METHOD = "$id"


  @pytest.mark.parametrize("name", check_names(METHOD))
  def test_conformance(name):
      check(METHOD, name)


  def test_a_case_worked_by_hand():
      matrix = pd.DataFrame([[100, 400, 400, 1600]], index=["alanine"], columns=list("abcd"))
      samples = pd.DataFrame({"batch": [1, 1, 2, 2]}, index=list("abcd"))
      result = peaknorm.normalize(peaknorm.Study(matrix, samples), METHOD)
      np.testing.assert_allclose(result.values, [[200, 800, 200, 800]])
