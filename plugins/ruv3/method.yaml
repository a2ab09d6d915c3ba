schema_version: 1
id: ruv3
name: RUV-III
category: hidden-factors
summary: >-
  Learn unwanted variation from replicates, and remove it from each injection using control
  features.
model:
  fit: .method:fit
  apply: .method:apply
needs:
  replicates: {required: true, when: {replicate_sets: [specimens]}, or: qc}
  qc: {required: true, min: 2, when: {replicate_sets: [pools]}}
  controls: {required: false}
fits_samples: {along: []}
works_on: log
missing_values: native
parameters:
  components:
    type: integer
    minimum: 1
    default: null
    title: Number of components
    description: >-
      How many factors to remove (k). The default is 5, or half the number of controls or of repeat
      injections if that is less.
  replicate_sets:
    type: string
    enum: [specimens, pools, both]
    default: both
    title: Replicates
    description: >-
      Which injections count as replicates: repeats of a study sample ("specimens"), the pooled QCs
      ("pools"), or both. The QCs form one replicate group. With "both", a study needs only one of
      the two kinds.
  steady_controls:
    type: number
    exclusiveMinimum: 0
    maximum: 1
    default: null
    since: "0.2.0"
    title: Share of the most stable features to use as controls
    description: >-
      Add to the controls this share of the features, such as 0.05, and at least 10: those with the
      lowest RSD in the study samples. Less biology is then removed than with all features as
      controls.
outputs:
  - {name: factors, title: The factors of unwanted variation (W), rows: samples}
  - {name: removed, title: "What was subtracted, in natural logs", rows: features}
citations:
  - doi: 10.1093/nar/gkz433
    text: Molania et al. 2019, Nucleic Acids Research 47, 6073-6083.
example: {components: 3}
docs:
  description: >-
    Injections of one material differ only by unwanted variation, so their differences show how each
    feature responds to it. The negative controls then tell how much of it every injection has, and
    that is subtracted. The pooled QCs alone can be the replicates. Without controls all features
    serve as controls, with a warning; `--steady-controls` takes those that vary least instead.
  equations: |
    On centred natural logs, with injections in rows and `M` the replicate groups:

        R     = Y - M (M'M)^-1 M'Y              differences between replicates
        alpha = D V'                            the first k rows, where R = U D V'
        W     = Yc alpha_c' (alpha_c alpha_c')^-1
        Y'    = Y - W alpha

    A saved model keeps the means and `alpha`, and needs only the controls of a later injection.
  use_when: >-
    samples or QCs were repeated across the batches, and there are negative controls. QCs alone show
    only what happens after pooling, and so say nothing of dilution or extraction.
  avoid_when: >-
    replicates never span a batch, since they then say nothing of batch effects. Never judge the
    result by the replicates that were fitted.
  departures: |
    - Unless you give the number of factors, the method stops before a factor that affects the
      controls less than 0.4 times as much as the average feature. Estimating such a factor from the
      controls would amplify their noise. Steady controls often fail that test, so give
      `--components` with them.
    - QCs count as one more replicate group by default.
    - With QCs alone and `--steady-controls 0.05 --components 5`, this is close to pi-metaboqc's
      RUV-III. That also counts the internal standards as controls, and finds the factors in the
      controls alone, where the paper uses all features.
    - Missing values are allowed. A feature's alpha comes from the replicates in which it was
      measured, and is shrunk if those are under half. A missing value in a control is predicted
      from the others.
  checked: >-
    The ruv package on the multi-site data of De Livera et al. (3 components), within 1e-6; the
    equations in base R on simulated data, within 1e-8. With QCs as the only replicates and all
    features as controls, pi-metaboqc 1.4 on the complete features of the devset study (5
    components): within 1e-13. Used in that way, with the default components, it lowers the noise
    ratio (SD of held-out QCs / SD between samples) from 0.670 to 0.636 on fabry, 0.755 to 0.647 on
    prometis and 0.282 to 0.123 on devset, with a fold-change recovery of 0.94, 0.99 and 0.84 for
    planted log fold changes. With `--steady-controls 0.05 --components 3` the noise ratios are
    0.718, 0.641 and 0.163, and fold-change recovery is 1.00 to 1.01.
