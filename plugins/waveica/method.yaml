schema_version: 1
id: waveica
name: WaveICA
category: batch
summary: Split the run into time scales, and remove the components that differ between batches.
run: .method:normalize
needs:
  batch: {required: true, min: 2}
  order: {required: false}
  design: {required: false}
fits_samples: {along: [batch, order]}
works_on: log
missing_values: impute
parameters:
  components:
    type: integer
    minimum: 1
    default: null
    title: Number of components
    description: >-
      The number of independent components at each wavelet level (K). The default is 20, or as many
      as the table allows.
  batch_p:
    type: number
    minimum: 0
    maximum: 1
    default: 0.05
    title: P-value for batch
    description: A component is removed if it differs between batches at a p-value below this.
  design_p:
    type: number
    minimum: 0
    maximum: 1
    default: 0.05
    title: P-value for the design
    description: A component is kept if it is associated with the design at a p-value below this.
  alpha:
    type: number
    minimum: 0
    maximum: 1
    default: 0
    advanced: true
    title: Alpha
    description: What the ICA makes independent, from the features' loadings (0) to the scores (1).
outputs:
  - {name: factors, title: The removed components along the run, rows: samples}
  - {name: removed, title: "What was subtracted, in natural logs", rows: features}
citations:
  - doi: 10.1016/j.aca.2019.02.010
    text: Deng et al. 2019, Analytica Chimica Acta 1061, 60-69.
example: {components: 10}
docs:
  description: >-
    Technical variation changes slowly along the run, while biology in a randomized run changes from
    one injection to the next. Wavelets split each feature into time scales. At each scale the
    features are factorized into independent components, and those that differ between batches are
    removed, unless they also follow `--design`. No pooled QCs are needed.
  equations: |
    On logs in run order, for each of the floor(log2 n) details and the smooth of a periodic Haar
    MODWT, with `C` the coefficients (features in rows):

        C  ~ A B'                 SVD of the doubly centred C, rotated by JADE; means put back
        C' = C - sum a_j b_j'     over the j whose b_j differs by batch (ANOVA) and not by design

    The transform is then inverted.
  use_when: the study is large and randomized, and has batch labels but few or no QCs.
  avoid_when: >-
    groups follow the run order, or the table has few features: with as many components as
    features, all slow variation is removed, biology included.
  departures: |
    - The original adds each feature's mean a second time. Here each feature keeps its mean.
    - It works on logs, so no intensity can turn negative. The wavelet is always Haar's.
    - Missing values are filled with the batch's median for the fit.
    - Features that are constant or never measured stay out of the fit. In the original they enter
      the centring across features, and so change the components of all others.
    - A failed injection is replaced by its neighbours' mean for the fit, and then corrected like
      them. In the original, the wavelets spread its dip over the injections around it.
    - The design may have several columns and quantities. Injections without one stay out of its
      test.
  checked: >-
    The authors' package, after centring each feature: within 1e-6 on the cohort data of De Livera
    et al. (10 components), and 1e-12 on the lipids data of Fan et al. (20). The noise ratio (SD of
    held-out replicates / SD between samples) is 0.446, 0.487, 0.573 and 0.644 on the studies
    lipids, plasma, heart and arabidopsis (uncorrected 0.841, 0.557, 0.805, 0.880; the package
    0.446, 0.511, 0.573, 0.645). Two departures explain plasma. With its failed injection in the fit
    we get 0.529, and with its six empty features added as constants too, the package's 0.511.
selection: {suits: [monotone, block, mixed]}
