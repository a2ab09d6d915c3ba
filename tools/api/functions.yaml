# What `help` says about each public function. `make pages` joins it with the options in schemas/.
#
#   module       where the function is implemented
#   arguments    those given by position, each as [type, text]; by_position: false allows names too
#   more         a *starred argument
#   keywords     those that no schema declares, each as [type, text, default]
#   command      the command whose own parameters it takes
#   options      the groups of schemas/options that it takes
#   defaults     false if an option that is left out keeps a stored value
#   parallel     it takes jobs, progress and scheduler
#   rest         a **starred argument, in place of `unknown`
#   example      a doctest, which follows `import peaknorm`

# Where each type is imported from.
types:
  AbstractContextManager: contextlib
  Any: typing
  Choice: peaknorm.selection.auto
  Comparison: peaknorm.selection.compare
  DataFrame: pandas
  Evaluation: peaknorm.evaluation.evaluate
  Inspection: peaknorm.inspection.facts
  Iterable: collections.abc
  Manifest: peaknorm.manifests.manifest
  Mapping: collections.abc
  Messages: peaknorm.messages
  Model: peaknorm.data.model
  Never: typing
  PathLike: os
  Processed: peaknorm.processing.processed
  Progress: peaknorm.engine.executor
  Recipe: peaknorm.manifests.recipes
  Sequence: collections.abc
  Study: peaknorm.data.study

parallel:
  jobs: [int | None, "The number of cores to use. By default, all that were granted.", None]
  progress:
    [Progress | None, "A function that is called with a label, the pieces done and their total.", None]
  scheduler: [str | None, The address of a Dask cluster that is to do the work., None]

unknown:
  "**unknown": [Never, "Any other keyword raises an InputError, which suggests the nearest name."]

functions:
  read:
    module: peaknorm.io.reading
    summary: Read a peak picker's export, a workbook, a plain table or a folder of tables.
    description: >-
      The format is recognised by its content, so the options are needed only where that leaves
      something open. A folder holds the three tables of Workflow4Metabolomics (W4M), as every
      command writes them.
    by_position: false
    arguments:
      path: [&path "str | PathLike[str]", The file or the folder.]
    keywords:
      samples:
        - &optional_path "str | PathLike[str] | None"
        - The sample sheet, if it is a separate file, with a row for each injection.
        - None
      features: [*optional_path, "The feature table, if it is a separate file.", None]
      provenance:
        [*optional_path, "The provenance.json of the step before, if `path` is not its folder.", None]
      scale: [str | None, "Declare values that are already logged: log2, ln or log10.", None]
    options: [read]
    returns: [Study, Its `notes` and `warnings` say what was detected. Read them before you go on.]
    example: |
      >>> from pathlib import Path
      >>> _ = Path("peaks.csv").write_text("compound,S1,S2,S3\nalanine,10,12,11\nserine,5,,6\n")
      >>> peaknorm.read("peaks.csv", layout="features-in-rows")
      <Study: 2 features x 3 injections, intensity>

  process:
    module: peaknorm.processing.processed
    summary: Filter, correct and check a raw study, to give a table that is fit for statistics.
    description: >-
      Failed injections are removed, and then features that are seldom detected or close to the
      blanks. The rest is corrected as `auto` does. Last, features are removed by their RSD and
      D-ratio in QCs that were hidden from the correction.

      The final table holds only the study samples, unless `keep` asks for more.
    arguments:
      study: &study [Study, "The study, as from `read`. It is not changed."]
    command: process
    options: [shared, subjects]
    parallel: true
    returns:
      - Processed
      - >-
        It has the `result`, the fate of everything in `feature_quality` and `injection_quality`, a
        `verdict`, and a `recipe` that repeats the result. `write(folder)` writes those and the
        report.
    example: |
      >>> study = peaknorm.simulate(n_features=30, n_batches=2, samples_per_batch=20)
      >>> done = peaknorm.process(study, design="class", max_qc_rsd=0.2)
      >>> len(done.feature_quality), set(done.result.samples["sampleType"])
      (30, {'sample'})

  auto:
    module: peaknorm.selection.auto
    summary: Choose a correction for the study, and return the corrected study.
    description: >-
      A short list of methods is judged on injections that were hidden from them, and one is
      applied. Nothing is removed, and no missing value is filled. QCs, blanks, batches and the run
      order are found in the sample table by their usual names; name the groups with `design`.

      `choose` does the same, and also gives the recipe and the report. Merged assays each get their
      own choice, and the verdict is the worst of theirs.
    arguments: {study: *study}
    command: auto
    options: [shared, subjects]
    parallel: true
    returns:
      - Study
      - >-
        Its `verdict` says whether it can be trusted, its last note says what was chosen and why,
        and `tables["ranking"]` holds the evidence. `write(folder)` writes its tables.
    example: |
      >>> study = peaknorm.simulate(n_features=30, n_batches=2, samples_per_batch=20)
      >>> corrected = peaknorm.auto(study, design="class")
      >>> corrected.matrix.shape == study.matrix.shape
      True
      >>> corrected.verdict.level
      'good'

  choose:
    module: peaknorm.selection.auto
    summary: Do what `auto` does, and also give the recipe and the report.
    arguments: {study: *study}
    command: auto
    options: [shared, subjects]
    parallel: true
    returns:
      - Choice
      - >-
        It has the corrected study as `result`, its `recipe` and its `verdict`. `write(folder)`
        writes what the command `peaknorm auto` writes.
    example: |
      >>> study = peaknorm.simulate(n_features=30, n_batches=2, samples_per_batch=20)
      >>> choice = peaknorm.choose(study, design="class")
      >>> peaknorm.run_recipe(choice.recipe, study).matrix.equals(choice.result.matrix)
      True

  normalize:
    module: peaknorm.engine.runner
    summary: Run one method, and return the corrected study.
    description: Merged assays are corrected one by one, and their result has no `model`.
    arguments:
      study: *study
      method: [str, The method's id. `methods()` lists them.]
    options: [shared]
    parallel: true
    rest:
      "**parameters":
        - Any
        - >-
          The method's own parameters, with `_` for `-`. They are on its page of the manual, and in
          `peaknorm run METHOD --help`.
    returns:
      - Study
      - >-
        It also has the method's extra `tables`, a column of `features` that says what was done to
        each, and a `model` if the method can save one.
    example: |
      >>> study = peaknorm.simulate()
      >>> peaknorm.normalize(study, "qc-loess", span=0.75, order="injectionOrder")
      <Study: 80 features x 138 injections, intensity, after qc-loess>

  run_recipe:
    module: peaknorm.engine.recipe
    summary: Run several methods in order, as listed in a recipe.
    description: An option that you give overrides the recipe's own.
    arguments:
      recipe:
        - "Recipe | Mapping[str, Any] | str | PathLike[str]"
        - The `recipe` of a result, a YAML file, or a dict with the same keys as that file.
      study: *study
    options: [shared]
    defaults: false
    parallel: true
    returns: [Study, The result of the last step. Its `provenance` lists every step.]
    example: |
      >>> recipe = {"steps": [{"method": "qc-ratio"}, {"method": "pqn"}]}
      >>> peaknorm.run_recipe(recipe, peaknorm.simulate())
      <Study: 80 features x 138 injections, intensity, after qc-ratio > pqn>

  apply:
    module: peaknorm.engine.saved_model
    summary: Normalize later samples with a saved model.
    description: >-
      Features are matched by id. The options name this study's columns and scale, where they differ
      from those of the study that the model was fitted on.
    arguments:
      model: ["Model | str | PathLike[str]", "The `model` of a result, or the file that it was saved to."]
      study: [Study, The later samples. They are not changed.]
    options: [apply]
    defaults: false
    parallel: true
    returns: [Study, "The later samples, on the level of the first study."]
    example: |
      >>> study = peaknorm.simulate()
      >>> is_late = study.samples["batch"] == "B3"
      >>> peaknorm.normalize(study.select(~is_late), "qc-ratio").model.save("model.json")
      >>> peaknorm.apply("model.json", study.select(is_late)).matrix.shape
      (80, 46)

  inspect:
    module: peaknorm.inspection.facts
    summary: Show what a study holds, what is wrong with its design, and which methods suit it.
    arguments: {study: *study}
    command: inspect
    options: [shared, subjects]
    returns:
      - Inspection
      - Print it to read the findings. It also has `facts`, each feature's `effects`, and `to_json()`.
    example: |
      >>> found = peaknorm.inspect(peaknorm.simulate(), design="class")
      >>> found.effects[["effect", "size"]].shape
      (80, 2)

  compare:
    module: peaknorm.selection.compare
    summary: Rank methods by the noise that they remove and the biology that they keep.
    description: >-
      Each method is judged on injections that were hidden from it, beside the uncorrected study.
      Without `candidates`, every method and sensible chain that the study allows is tried, which
      can take long.
    arguments: {study: *study}
    command: compare
    options: [shared, subjects]
    parallel: true
    returns:
      - Comparison
      - >-
        It has the `ranking`, the `findings`, a `verdict`, and the first of the ranking as a
        `recipe`. `write(folder)` writes those and the report.
    example: |
      >>> study = peaknorm.simulate(n_features=30)
      >>> found = peaknorm.compare(study, candidates=["total", "qc-loess"], design="class")
      >>> [step.method for step in found.recipe.steps]
      ['qc-loess']

  evaluate:
    module: peaknorm.evaluation.evaluate
    summary: Measure the noise that a correction removed and the biology that it kept.
    description: >-
      If the provenance of `after` holds the steps that made it, they are run again in the trials
      that `auto` uses.
    arguments:
      before: [Study, The uncorrected study.]
      after:
        - Study | DataFrame
        - >-
          The corrected study, from peaknorm or any other tool. A bare matrix will do, since the
          metadata of `before` serves.
    keywords:
      second_platform:
        - Study | DataFrame | None
        - The same samples and compounds, under the same ids, as another instrument measured them.
        - None
    command: evaluate
    options: [shared, subjects]
    parallel: true
    returns:
      - Evaluation
      - It has a `verdict`, `metrics` and `tables`. `write(folder)` writes those and the report.
    example: |
      >>> study = peaknorm.simulate(n_features=30)
      >>> peaknorm.evaluate(study, study.matrix * 2, design="class").verdict.level
      'caution'
      >>> corrected = peaknorm.normalize(study, "qc-loess")
      >>> peaknorm.evaluate(study, corrected, design="class").verdict.level
      'good'

  merge:
    module: peaknorm.merging.merge
    summary: Join the tables of several batches, or of several ion modes or assays, as one study.
    arguments:
      studies:
        - "Study | Iterable[Study] | Mapping[str, Study]"
        - >-
          A list of studies, a dict by the name of each batch or assay, or the first study. Give
          batches in the order in which they were run.
    more:
      "*more": [Study, "The other studies, if they are given one by one."]
    command: merge
    returns:
      - Study
      - >-
        Its `tables` have what was `unmatched` or `ambiguous`, and the original `feature_ids` and
        `injection_ids`.
    example: |
      >>> study = peaknorm.simulate()
      >>> is_late = study.samples["batch"] == "B3"
      >>> peaknorm.merge([study.select(~is_late), study.select(is_late)]).matrix.shape
      (80, 138)

  sequence:
    module: peaknorm.planning.run_order
    summary: Plan a randomized, balanced run order, with QCs, blanks and replicates.
    arguments:
      samples: [DataFrame, "A row for each sample, indexed by id."]
    command: sequence
    returns:
      - DataFrame
      - A row for each injection. Once the run is measured, it serves as the study's sample table.
    example: |
      >>> import pandas as pd
      >>> samples = pd.DataFrame({"class": ["case", "control"] * 2}, index=["a", "b", "c", "d"])
      >>> plan = peaknorm.sequence(samples, design="class", n_conditioning=0, replicates_within=0)
      >>> list(plan["sampleType"])
      ['blank', 'pool', 'sample', 'sample', 'sample', 'sample', 'pool', 'blank']

  write_sequence:
    module: peaknorm.planning.run_sheet
    summary: Plan a run order as `sequence` does, from file to file.
    arguments:
      samples: [*path, "A table with a header, a row for each sample, and the ids in its first column."]
      out: [*path, "The file to write: comma-separated if it ends in .csv, and otherwise by tabs."]
    command: sequence
    returns: [Messages, The `notes` and `warnings` of reading and planning.]
    example: |
      >>> from pathlib import Path
      >>> _ = Path("list.csv").write_text("id,class\na,case\nb,case\nc,control\nd,control\n")
      >>> said = peaknorm.write_sequence("list.csv", "run.csv", design="class")
      >>> "injectionOrder" in Path("run.csv").read_text()
      True

  simulate:
    module: peaknorm.planning.simulation
    summary: Make a study whose truth is known.
    description: With the default settings it is the example study, on which every method can be tried.
    command: simulate
    returns:
      - Study
      - >-
        `tables["truth"]` is the matrix free of all technical variation, and `tables["technical"]`
        has each injection's ln dilution and hidden factors. `features` has `trueEffect` (none,
        monotone, block or mixed) and `trueFoldChange` (treated over control).
    example: |
      >>> peaknorm.simulate(n_features=200, seed=1)
      <Study: 200 features x 138 injections, intensity>

  methods:
    module: peaknorm.manifests.registry
    summary: List the installed methods, those of plugins included.
    returns:
      - "dict[str, Manifest]"
      - The methods by id, each with its `id`, `name`, `category` and `summary`.
    example: |
      >>> peaknorm.methods()["pqn"].category
      'per-sample'

  limit_cores:
    module: peaknorm.engine.runner
    summary: Inside this `with`, everything keeps to `jobs` cores, reading and writing too.
    by_position: false
    arguments:
      jobs: [int | None, "The number of cores, or None for all that were granted."]
    returns: ["AbstractContextManager[None]", For a `with` statement.]
    example: |
      >>> with peaknorm.limit_cores(1):
      ...     peaknorm.simulate().write("study")
      ...     peaknorm.read("study").matrix.shape
      (80, 138)
