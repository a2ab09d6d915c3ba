schema_version: 1
id: dilution
name: Dilution and sample amount
category: per-sample
summary: Remove differences in dilution or sample amount, where the features show them.
model:
  fit: .method:fit
  apply: .method:apply
  needs: [qc, design]
needs:
  qc: {required: false}
  design: {required: false}
  standards: {required: false}
works_on: log
missing_values: native
parameters:
  always:
    type: boolean
    default: false
    title: Always remove the estimated dilution
    description: >-
      Divide every sample by its estimated dilution, whatever the evidence and the risk to real
      changes. Use it where you know that the samples differ in dilution.
outputs:
  - {name: factors, title: "Each injection's estimated dilution, and the factor that was removed", rows: samples}
example: {always: true}
docs:
  description: >-
    A more dilute sample is lower in every feature by the same factor. This method estimates that
    factor from the features that do not change together in correlated blocks, and removes it only
    where the data show dilution rather than biology. Where they do not, the table comes back as it
    was. Correct drift and batches first.
  equations: |
    On natural logs, with `q[j, i]` feature `j` in injection `i`, less its median over the samples
    and less the design's clear effects (p < 0.001, fading to 0.01):

        d[i]     = sum_j w[j] * q[j, i]           (outlying values count for less)
        y'[j, i] = y[j, i] - share[i] * d[i]

    **The weights.** `c[j]` is the mean correlation of `q[j] - d` with the 5% of the features that
    are most like it, and at least the lower quartile of all `c`. Then `w[j]` is proportional to
    `1 / (c[j]^4 * SD[j])`. Features that change as a block are correlated, and lose their weight.

    **The evidence in the study** for dilution is the share of features whose slope on the
    injections' overall level is within half of the typical slope. It counts from 80% and in full
    from 90%. Where the level's SD is over 0.25, which is more than biology usually gives, those
    limits are 65% and 75%.

    **The risk.** A change that is small beside the samples' spread, as 1.5-fold is in urine, forms
    no visible block of features, and biases any estimate of dilution. So without `--design`, such a
    change is planted in a tenth of the features up to 16 times, and `share` is lowered until at
    most 3.5% of it is lost. With `--design`, the groups are protected and `share` is not lowered.

    **The evidence in one injection.** If `d[i]` is over 1.6 times the scatter of that injection's
    features about it, nearly all of them are off the same way. Its `share` then rises, to 1 at 2.4.

    Internal standards and dilution series are left as they are. So is an injection that is over
    10-fold off and also twice as far off as any sample that did not fail. In the table, `estimate`
    is `exp(d)` and `factor` is what the injection was divided by. A saved model keeps the medians,
    effects, weights and the study's share.
  use_when: samples may differ in dilution or amount, as urine and tissue do, and none was measured.
  avoid_when: >-
    the amount was measured (use `by-column`), or the whole profile differs between groups that you
    cannot name with `--design`. It needs 20 features and 6 samples.
  checked: >-
    Against planted dilutions and fold changes in simulations, and against the osmolality of 183
    urines (docs/accuracy.md).
selection: {auto: finish, follows: [pools, batch]}
