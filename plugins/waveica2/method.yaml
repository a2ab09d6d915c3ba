schema_version: 1
id: waveica2
name: WaveICA 2.0
category: batch
summary: Split the run into time scales, and remove the components that follow the run order.
run: .method:normalize
needs:
  order: {required: true}
  design: {required: false}
fits_samples: {along: [batch, order]}
works_on: log
missing_values: native
parameters:
  components:
    type: integer
    minimum: 1
    default: null
    title: Number of components
    description: >-
      The number of independent components at each wavelet level (K). The default is 10, or as many
      as the table allows.
  cutoff:
    type: number
    minimum: 0
    maximum: 1
    default: 0.1
    title: Cutoff
    description: >-
      A component is removed if a smooth curve over the injection order explains at least this share
      of it (adjusted R2).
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
  - doi: 10.1007/s11306-021-01839-7
    text: Deng et al. 2021, Metabolomics 17, 87.
  - doi: 10.1016/j.aca.2019.02.010
    text: Deng et al. 2019, Analytica Chimica Acta 1061, 60-69.
example: {}
docs:
  description: >-
    This form of WaveICA needs no batch labels. Wavelets split each feature into time scales, each
    scale is factorized into independent components, and those that a smooth curve of the injection
    order explains are removed. That takes out drift as well as steps between batches.
  equations: |
    On logs in run order, for each level `C` of a periodic Haar MODWT, as in `waveica`:

        C  ~ A B'                 SVD of the doubly centred C, rotated by JADE; means put back
        C' = C - sum a_j b_j'     over the j with adjusted R2 of b_j ~ s(order) >= cutoff

    `s` is a thin plate regression spline of 10 terms, with its penalty chosen by GCV.
  use_when: the run was randomized, and its order is known but its batches are not.
  avoid_when: >-
    groups follow the run order, or there are many short batches, which a smooth curve cannot
    follow.
  departures: |
    - The original adds each feature's mean a second time. Here each feature keeps its mean.
    - It works on logs, so no intensity can turn negative. The wavelet is always Haar's.
    - The smooth is over the rank of the order, as the wavelets are.
    - For the fit, a missing value gets the mean of the 10 nearest values on each side. So does a
      failed injection, whose dip the wavelets would spread over its neighbours.
    - Components that follow `--design` are kept, as in the first WaveICA.
  checked: >-
    The smooth's adjusted R2 against mgcv, within 1e-3; the rest is shared with `waveica`. The noise
    ratio (SD of held-out replicates / SD between samples) is 0.438, 0.480, 0.577 and 0.652 on the
    studies lipids, plasma, heart and arabidopsis (uncorrected 0.841, 0.557, 0.805, 0.880; the
    authors' package 0.438, 0.518, 0.576, 0.645). It was not compared with that package cell by
    cell.
selection: {suits: [monotone, mixed]}
