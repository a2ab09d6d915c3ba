schema_version: 1
id: nomis
name: NOMIS
category: internal-standard
summary: Regress each feature on all internal standards and keep the residual.
model:
  fit: .method:fit
  apply: .method:apply
needs:
  standards: {required: true, unchanged: true}
  qc: {required: true, when: {reference: [pools]}}
fits_samples: {along: [batch, order], unless: {reference: [pools]}}
works_on: log
missing_values: native
parameters:
  reference:
    type: string
    enum: [all, pools]
    default: all
    title: Learn from
    description: >-
      Learn from all injections ("all"), or only from the pooled QCs ("pools"). QCs hold no biology
      that could be mistaken for error, but there must be several times as many as there are
      standards.
citations:
  - doi: 10.1186/1471-2105-8-93
    text: Sysi-Aho et al. 2007, BMC Bioinformatics 8, 93.
example: {}
docs:
  description: >-
    NOMIS stands for normalization using optimal selection of multiple internal standards. Each
    feature gets its own weighted combination of the standards: the one that explains most of its
    variation. That part is taken to be technical, and removed. It needs no groups, so it suits
    blinded studies and unsupervised analyses.
  equations: |
    On logs, with `S` the standards, `m` their means, and `beta` from least squares:

        y  = a + beta (S - m) + residual
        y' = y - beta (S - m)               the residual plus the mean

    A saved model keeps `m` and `beta`, as the crmn package's normFit does for normPred. It can
    correct a single later injection.
  use_when: there are several standards, and many more injections than standards.
  avoid_when: >-
    the standards differ between groups, through co-eluting analytes or because groups follow the
    batches. That biology is then removed too: use `crmn`, or `--reference pools`.
  departures: |
    - Missing values are allowed. A feature needs 3 more values than there are standards.
    - Where a standard is missing, the mean log deviation of the others is used instead. With no
      standard at all, the injection is unchanged. Both are reported.
    - An occasional failed injection is reported and left out of the fit.
  checked: >-
    The crmn package on its `mix` data: within 1e-6. R's `lm` on simulated data with missing values,
    for the fitted injections and for later ones: within 1e-9.
selection: {leads: true}
