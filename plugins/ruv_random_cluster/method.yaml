schema_version: 1
id: ruv-random-cluster
name: RUV-random for clustering
category: hidden-factors
summary: Refine RUV-random by alternating it with k-means, for exploratory clustering.
run: .method:normalize
needs:
  controls: {required: true, when: {empirical_controls: [none]}}
  standards: {required: true, when: {empirical_controls: [correlation]}}
fits_samples: {along: [batch, order]}
works_on: log
missing_values: native
depends_on_units: true
parameters:
  clusters:
    type: integer
    minimum: 2
    default: 2
    title: Clusters
    description: How many groups k-means looks for. Choose it from the result of ruv-random.
  components:
    type: integer
    minimum: 1
    default: null
    title: Number of components
    description: >-
      How many factors to remove (k). By default, as many are removed as explain 95% of the
      controls' variance, up to half the number of controls and at most 10.
  ridge:
    type: number
    minimum: 0
    default: null
    title: Ridge (lambda)
    description: Larger values remove less. By default, it is chosen by maximum likelihood.
  iterations:
    type: integer
    minimum: 1
    maximum: 10000
    default: 200
    advanced: true
    title: Iterations
    description: How often the clusters and the unwanted variation are estimated in turn.
  update_every:
    type: integer
    minimum: 0
    default: 100
    advanced: true
    title: Iterations between updates
    description: How often W and lambda are estimated again, from all features. 0 is never.
  empirical_controls:
    type: string
    enum: [none, correlation]
    default: none
    title: Find control features from the data
    description: >-
      In place of given controls, take the internal standards and the features that correlate most
      with their average.
  control_share:
    type: number
    minimum: 0
    maximum: 1
    default: 0.3
    advanced: true
    title: Share of features to use as controls
    description: >-
      The share of the features to use when controls are found from the data. With 0, only the
      internal standards are used.
  min_correlation:
    type: number
    minimum: -1
    maximum: 1
    default: null
    advanced: true
    title: Minimum correlation
    description: >-
      Instead of a share, use every feature whose correlation with the internal standards' average
      is above this.
outputs:
  - {name: factors, title: The factors of unwanted variation (W), rows: samples}
  - {name: removed, title: "What was subtracted, in natural logs", rows: features}
  - {name: control_features, title: Which features served as controls, rows: features}
  - {name: membership, title: The cluster of each injection, rows: samples}
citations:
  - doi: 10.1021/ac502439y
    text: De Livera et al. 2015, Analytical Chemistry 87, 3606-3615.
example: {clusters: 2, components: 3, iterations: 20, update_every: 10}
docs:
  description: >-
    RUV-random knows no groups, so it removes some of their difference wherever that resembles the
    unwanted variation. This form finds groups by k-means, sets their difference aside, and
    estimates the unwanted variation again. Run `ruv-random` first, and use this only beside it.
  equations: |
    From the `W`, `lambda` and `alpha` of `ruv-random`, repeat:

        X beta = the k-means centres of Y - W alpha, and 0 for the controls
        W      = U D of Y - X beta, with a new lambda, every so many iterations
        alpha  = (W'W + lambda I)^-1 W'(Y - X beta)

    The result is `Y - W alpha`, with each feature's mean restored.
  use_when: ruv-random shows clusters, and the aim is to see them more clearly.
  avoid_when: >-
    tests or classification follow, or there are no clear clusters. It can make clusters that are
    not there, and biology other than the clusters can enter W at an update.
  departures: |
    - The number of components stays the same at an update, where MetNorm asks for a new one.
    - k-means has 20 random starts once, and then resumes from the last clusters. It takes Lloyd's
      steps, not Hartigan and Wong's.
    - Each feature keeps its level, and missing values are allowed.
  checked: >-
    The paper's Table 2 on its multi-site data (3 components): 0 samples and 3 metabolites
    misclassified once features are centred. In a simulation it recovers within 3% a group
    difference that `ruv-random` shrinks by over 8%. It was not compared with MetNorm cell by cell.
