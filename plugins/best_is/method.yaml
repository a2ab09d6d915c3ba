schema_version: 1
id: best-is
name: Best-matched internal standard
category: internal-standard
summary: >-
  Divide each feature by the internal standard that most lowers its RSD in the pooled QCs, if any.
model:
  fit: .method:fit
  apply: .method:apply
needs:
  standards: {required: true, unchanged: true}
  qc: {required: true, min: 3}
  batch: {required: false}
works_on: intensity
missing_values: native
parameters:
  min_improvement:
    type: number
    minimum: 0
    exclusiveMaximum: 1
    default: 0
    title: Minimum improvement
    description: >-
      Use a standard only if it lowers the QCs' RSD by more than this share, such as 0.4. With few
      QCs and many standards, a small gain is often chance.
  min_rsd:
    type: number
    minimum: 0
    default: 0
    since: "0.2.0"
    title: Minimum QC RSD
    description: >-
      Use a standard only for features whose QC RSD is above this, such as 0.1 for 10%. The authors
      use 0.1, with a minimum improvement of 0.4.
  robust:
    type: boolean
    default: true
    advanced: true
    title: Resist outlying QCs
    description: Ignore outlying QC values when choosing the standard.
outputs:
  - name: matches
    title: The standard of each feature, and its QCs' RSD before and after
    rows: features
citations:
  - doi: 10.1021/acs.analchem.7b04400
    text: Boysen et al. 2018, Analytical Chemistry 90, 1363-1369.
example: {min_improvement: 0.1}
docs:
  description: >-
    Every standard is tried on every feature. The pooled QCs are all the same material, so the
    standard that makes them agree best is the one that shares the feature's error. A feature that
    no standard improves stays as it is. Because the standard was chosen on the QCs, their RSD
    afterwards is too optimistic.
  equations: |
    For each feature `y`, over all the study's QCs, with `RSD = SD / mean`:

        S     = the standard with the least RSD(y / S)
        y'[i] = y[i] * median(S) / S[i]     if RSD(y / S) < (1 - min_improvement) * RSD(y)
                                            and RSD(y) > min_rsd

    A saved model keeps each feature's standard and `median(S)`, and needs no further QCs.
  use_when: there are several standards and 10 or more QCs, and most features have no labelled form.
  avoid_when: there are few QCs, since one of many standards will then fit by chance.
  departures: |
    - By default any improvement counts. The authors ask for a gain of 40%, and a QC RSD above 10%
      before it: give `--min-improvement 0.4 --min-rsd 0.1` for their rule. Of the 259 lipids of Fan
      et al., the default divides 257 by a standard, and their rule 155.
    - A standard must be measured in most of the QCs to be tried.
    - Values over 3-fold and 5 robust SDs from their batch's QC median do not enter the choice.
    - Where the standard is missing from an injection, the mean log deviation of the other standards
      is used instead. With no standard at all, the injection is unchanged. Both are reported.
  checked: >-
    A simulation in which each feature follows one of three standards, or none: all are matched.
    With the authors' thresholds, as many of the 259 lipids of Fan et al. get a standard as by their
    own rule: 155.
selection: {leads: true}
