schema_version: 1
id: sva
name: SVA
category: hidden-factors
summary: Test each feature for the design, adjusting for surrogate variables found in the data.
run: .method:normalize
needs:
  design: {required: true}
fits_samples: {along: [batch, order], protects_design: true}
works_on: log
missing_values: native
parameters:
  algorithm:
    type: string
    enum: [reweighted, two-step]
    default: reweighted
    title: Algorithm
    description: >-
      The iteratively reweighted form of 2008, as in R's sva, or the two-step form of 2007. The
      older one gives false discoveries when the changed features also carry the factors.
  components:
    type: integer
    minimum: 1
    default: null
    title: Number of components
    description: >-
      How many factors to remove. By default, a permutation test chooses the number.
  permutations:
    type: integer
    minimum: 10
    maximum: 100000
    default: 20
    advanced: true
    title: Permutations
    description: How many shuffled tables the test for the number of factors uses.
  significance:
    type: number
    minimum: 0
    exclusiveMaximum: 1
    default: 0.1
    advanced: true
    title: Significance level
    description: >-
      A factor is used if its p-value, and that of every factor before it, is no larger than this.
  iterations:
    type: integer
    minimum: 1
    maximum: 1000
    default: 5
    advanced: true
    title: Iterations
    description: How often the reweighted form weighs the features.
outputs:
  - {name: factors, title: The surrogate variables, rows: samples}
  - {name: removed, title: "What was subtracted, in natural logs", rows: features}
  - {name: statistics, title: Tests of the design for each feature, rows: features}
citations:
  - doi: 10.1371/journal.pgen.0030161
    text: Leek and Storey 2007, PLoS Genetics 3, e161.
  - doi: 10.1073/pnas.0808709105
    text: Leek and Storey 2008, PNAS 105, 18718-18723.
example: {design: [class]}
docs:
  description: >-
    Surrogate variable analysis finds patterns in the residuals of the design, and rebuilds each
    from the features that carry it, so that it may correlate with the design. The result to use is
    the table `statistics`: for each term its effect in natural logs (`beta`), `t` and `p`; and for
    the whole design `F`, `p` and the Benjamini-Hochberg `q`. Use the corrected table only for
    plots, since testing it again gives p-values that are too small.
  equations: |
    On logs, with `m` features in rows and `X` the design:

        R   = Y - beta X' = U D V'
        T_k = d_k^2 / sum d^2               p_k is the share of shuffled R with as large a T_k
        h_k = the singular vector, of the (1 - pi0) m features most associated with v_k,
              that correlates most with v_k
        Y   = mean + beta X' + gamma H' + noise,      Y' = Y - gamma H'

    That is the two-step form. The reweighted form takes `H` from the SVD of `Y`, with each
    feature weighted by the posterior chance that `H` moves it and `X` does not,
    and repeats.
  use_when: the aim is a list of changed features, there are many features, and no controls.
  avoid_when: >-
    clustering or classification follows, or most features respond to the design. The tests take
    every injection as independent, so average repeat injections first.
  departures: |
    - The two-step form keeps (1 - pi0) m features, as published. R's keeps those with a local FDR
      under 0.1, and drops a factor that has fewer of them than there are samples.
    - A surrogate variable that the design and earlier ones explain to 99% is left out.
    - All columns of the design are tested together. There is no separate null model.
    - Injections with no value in the design, such as QCs, are adjusted but stay out of the tests.
    - Missing values are allowed, and each feature has its own degrees of freedom.
  checked: >-
    R's sva on simulated data: the same number of factors; reweighted surrogate variables correlate
    over 0.99999, and p-values agree within 0.01. The two-step form correlates within 1e-8 of 1 with
    the published steps in base R, and over 0.97 with the package's variant. In a simulation where
    every feature carries the factors, the reweighted form called 1 of 170 unchanged features
    changed (q under 0.01), and the two-step form 59.
