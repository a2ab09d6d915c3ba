schema_version: 1
id: crmn
name: CRMN
category: internal-standard
summary: Remove the error that several internal standards share, and keep what the design explains.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [design]
needs:
  standards: {required: true, unchanged: true}
  design: {required: true}
fits_samples: {along: [batch, order], protects_design: true}
works_on: log
missing_values: native
parameters:
  components:
    type: integer
    minimum: 1
    default: null
    title: Number of components
    description: >-
      How many patterns of error to remove. By default, cross-validation chooses the number.
outputs:
  - {name: factors, title: The systematic error of each injection (Tz), rows: samples}
citations:
  - doi: 10.1021/ac901143w
    text: Redestig et al. 2009, Analytical Chemistry 81, 7974-7980.
example: {design: [class], components: 2}
docs:
  description: >-
    An analyte that co-elutes with an internal standard can raise or suppress it, so that the
    standard follows the biology. CRMN first takes out of the standards whatever the design
    explains. The main patterns in what remains are the systematic error, and are regressed out of
    every analyte. The provenance records each component's R2, the share of the analytes' variance
    that was removed, and Pillai's test for cross-contribution.
  equations: |
    On logs, with each feature scaled to mean 0 and SD 1; `S` the standards, `A` the analytes and
    `G` the design, all with injections in rows:

        E  = S - G B            the residuals of S on G
        Tz = E P                their first principal components
        A' = A - Tz C           the residuals of A on Tz

    The scaling and the logs are then undone. A saved model keeps the scaling, `B`, `P` and `C`, and
    needs the design of the later samples.
  use_when: there are several standards, as in GC-MS, and the groups differ greatly in composition.
  avoid_when: the groups are unknown or blinded (use `nomis`), or follow the batches.
  departures: |
    - The R package takes log2 and undoes it with exp, which inflates intensities. Here they keep
      their level.
    - Q2 predicts each standard from the others in injections left out. It uses no random folds,
      so it always chooses the same number.
    - Missing values are allowed, in the standards too.
    - An occasional failed injection is reported and left out of the fit.
  checked: >-
    The crmn package on its `mix` data, within 1e-6; and its vignette's results: 2 components, R2
    0.93396 and 0.02973, Pillai 1.1339 (p 0.02344), R2 to the analytes 0.7112739.
