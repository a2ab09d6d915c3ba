schema_version: 1
id: by-column
name: Divide by a sample column
category: per-sample
summary: Divide each injection by its weight, creatinine or another measured amount.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [qc]
needs:
  qc: {required: false}
works_on: intensity
missing_values: native
unfit_features: include
parameters:
  column:
    type: string
    format: sample-column
    title: Column of amounts
    description: The sample column to divide by, such as weight, protein, creatinine or osmolality.
  keep_level:
    type: boolean
    default: false
    title: Keep the original intensity level
    description: >-
      Multiply by the samples' median amount afterwards, so that the values stay comparable with
      the blanks, which are never changed. Without it, a later blank ratio is refused.
  if_absent:
    type: string
    enum: [refuse, median]
    default: refuse
    title: If a sample has no amount
    description: >-
      Refuse a sample whose amount is missing, zero or negative, or give it the median amount.
outputs:
  - {name: factors, title: What each injection was divided by, rows: samples}
citations:
  - doi: 10.1016/j.chroma.2015.12.007
    text: Wu and Li 2016, Journal of Chromatography A 1430, 80-95.
example: {column: volume}
docs:
  description: >-
    The result is signal per unit of something that was measured apart from the peaks, so it
    assumes nothing about how many features change.
  equations: |
    With `w[j]` the amount of injection `j`:

        y'[i, j] = y[i, j] / w[j]               or, keeping the level,
        y'[i, j] = y[i, j] / w[j] * median(w)

    A QC with no amount gets the samples' median, which a saved model keeps.
  use_when: the amount of each sample is known and was not evened out before injection.
  avoid_when: >-
    the amount itself differs between the groups for another reason, as creatinine does in kidney
    disease; or before a drift correction, if the QCs' amounts are only placeholders.
  checked: >-
    The formula worked by hand: within 1e-12.
