position: 9
name: Simulate
summary: Simulate a study whose true values are known.
description: >-
  With the default settings it is the example study, on which every method can be tried. The
  feature table gives each feature's kind of effect and its true fold change.
outputs:
  study: {title: The simulated study}
  truth: {title: What a perfect instrument would have measured}
  technical: {title: Each injection's sample amount and hidden factors}
# Sizes of effects are standard deviations of natural logs, so 0.1 is about 10%.
parameters:
  n_features:
    {type: integer, minimum: 1, maximum: 100000, default: 80, title: Features,
     description: "The number of features, including the internal standards."}
  n_batches:
    {type: integer, minimum: 1, maximum: 1000, default: 3, title: Batches,
     description: The number of batches.}
  samples_per_batch:
    {type: integer, minimum: 2, maximum: 10000, default: 36, title: Samples in a batch,
     description: "Injections of study samples in each batch, replicates included."}
  pool_every:
    {type: integer, minimum: 0, default: 5, title: Samples between QCs,
     description: "A pooled QC opens and closes each batch, and comes after every so many samples. 0
       gives no QCs."}
  n_blanks:
    {type: integer, minimum: 0, maximum: 100, default: 1, title: Blanks in a batch,
     description: Blanks at the start of each batch.}
  n_standards:
    {type: integer, minimum: 0, default: 5, title: Internal standards,
     description: "Internal standards, spread over the retention times. At most half the features."}
  n_replicates:
    {type: integer, minimum: 0, default: 4, title: Replicates in a batch,
     description: "Repeat injections in each batch. Half repeat its samples, and half those of the
       batch before."}
  changed:
    {type: number, minimum: 0, maximum: 1, default: 0.2, title: Share of changed features,
     description: The share of features that differ between the groups control and treated.}
  fold_change:
    {type: number, minimum: 1, maximum: 100, default: 1.6, title: Fold change,
     description: "The size of that difference, up or down."}
  biology:
    {type: number, minimum: 0, maximum: 3, default: 0.25, title: Biological variation,
     description: "Typical SD of ln intensity between specimens. Features vary together in
       modules."}
  drift:
    {type: number, minimum: 0, maximum: 3, default: 0.25, title: Drift,
     description: "Typical SD of the drift in ln intensity, where there is any."}
  batch_effect:
    {type: number, minimum: 0, maximum: 3, default: 0.3, title: Batch effect,
     description: "Typical SD of the jump in ln intensity between batches, where there is any."}
  loading:
    {type: number, minimum: 0, maximum: 3, default: 0.06, title: Sample amount,
     description: "SD of the ln injected volume, which moves all features together."}
  n_hidden:
    {type: integer, minimum: 0, maximum: 50, default: 2, title: Hidden factors, advanced: true,
     description: Unrecorded technical factors that differ from one injection to the next.}
  hidden:
    {type: number, minimum: 0, maximum: 3, default: 0.05, title: Size of hidden factors,
     advanced: true, description: Typical SD that each adds to ln intensity.}
  noise:
    {type: number, minimum: 0, maximum: 3, default: 0.05, title: Noise,
     description: Typical SD of the measurement noise that no method can remove.}
  cross_contribution:
    {type: number, minimum: 0, maximum: 1, default: 0.05, title: Cross-contribution, advanced: true,
     description: The share of an internal standard's signal that comes from a changed feature near
       it.}
  missing:
    {type: number, minimum: 0, maximum: 0.9, default: 0.01, title: Non-detects,
     description: The share of cells that fall below the detection limit and become missing values.}
  confounding:
    {type: number, minimum: 0, maximum: 1, default: 0, title: Confounding,
     description: "0 randomizes the groups; 1 runs all controls first."}
  confounded_with:
    {type: string, enum: [batch, order], default: batch, title: Confounded with, advanced: true,
     description: "What the groups follow. With batch, the samples are still shuffled inside each
       batch."}
  seed:
    {type: integer, minimum: 0, maximum: 4294967295, default: 0, title: Random seed,
     description: The same settings and seed give the same study.}
