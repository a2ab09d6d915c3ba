schema_version: 1
id: hruv
name: hRUV
category: hidden-factors
summary: Remove drift in each batch, then join the batches step by step through their replicates.
run: .method:normalize
needs:
  batch: {required: true, min: 2}
  order: {required: true, when: {smoother: [loess, line]}}
  replicates: {required: true, when: {replicate_sets: [specimens, both]}}
  qc: {required: true, when: {replicate_sets: [pools]}}
  controls: {required: false}
fits_samples: {along: [batch, order], unless: {smoother: [none]}}
works_on: log
missing_values: native
parameters:
  smoother:
    type: string
    enum: [loess, line, none]
    default: loess
    title: Smoother
    description: The robust curve through each batch's study samples that removes drift.
  tree:
    type: string
    enum: [concatenating, balanced]
    default: concatenating
    title: Order of merging
    description: >-
      Add one batch at a time ("concatenating"), or join neighbouring batches in pairs and then
      pairs of pairs ("balanced").
  components:
    type: integer
    minimum: 1
    default: null
    title: Number of components
    description: >-
      How many factors to remove at each merge. The default is 5, or half the number of controls or
      of linking replicates if that is less. A merge with too few replicates uses fewer.
  within_components:
    type: integer
    minimum: 0
    default: null
    title: Components in a batch
    description: >-
      How many factors to remove with the replicates inside each batch. The default follows the same
      rule as for a merge, and 0 skips this step.
  replicate_sets:
    type: string
    enum: [specimens, pools, both]
    default: specimens
    title: Replicates
    description: >-
      Which injections count as replicates: repeats of a study sample ("specimens"), the pooled QCs
      ("pools"), or both. The QCs form one replicate group.
outputs:
  - {name: factors, title: "The factors of each batch and merge, 0 outside it", rows: samples}
  - {name: removed, title: "What was subtracted, in natural logs", rows: features}
citations:
  - doi: 10.1038/s41467-021-25210-5
    text: Kim et al. 2021, Nature Communications 12, 4992.
example: {components: 2}
docs:
  description: >-
    hRUV is for long studies in which some samples are repeated inside each batch, and some in the
    next. A robust curve removes each batch's drift, and RUV-III removes what its own replicates
    show. The batches are then merged in run order, each time by RUV-III on the replicates that link
    the two sides. Without controls all features serve as controls, with a warning.
  equations: |
    On logs, in each batch, with `f` a robust loess (span 0.75, degree 2) or Huber line:

        y' = y - f(order) + median(y)

    Then the step of `ruv3`, `Y' = Y - W alpha`, once in each batch and once at each merge.
  use_when: the run was randomized and designed with replicates that link neighbouring batches.
  avoid_when: >-
    few samples are repeated, or groups follow the run order. With many batches and no controls,
    each merge removes some biology: give fewer components, or use `ruv3`. Never judge the result by
    the replicates that were fitted.
  departures: |
    - Unless you give the number of factors, the method stops before a factor that affects the
      controls less than 0.4 times as much as the average feature. Estimating such a factor from the
      controls would amplify their noise.
    - A merge that no replicate spans uses the QCs or, without them, the medians, and warns.
    - The curve ignores outlying samples, is flat beyond the first and last, and is replaced by a
      straight line or a median where there are few samples. A loess needs 15 values in the batch.
    - Missing values are handled as in `ruv3`, where the original imputes them first.
  checked: >-
    One merge against the RUV-III equations in base R, within 1e-8, and the robust line against
    MASS::rlm, within 1e-5. On the authors' plasma data, with either half of the replicates held
    out, their SD as a share of the spread between samples falls from 0.61 and 0.53 to 0.53 and
    0.48; without the step inside batches, to 0.50 and 0.44. `ruv3` with the QCs reaches 0.37 and
    0.36 there. The hRUV package itself was not run.
