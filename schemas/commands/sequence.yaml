position: 8
name: Plan a run order
summary: Plan a randomized, balanced run order, with pooled QCs, blanks and replicates.
description: Once the run is measured, the result serves as its sample table.
inputs:
  sampleMetadata: {kind: table, argument: samples, title: Sample list, description:
                   "A table with a header and a row for each sample. The first column holds the
                     ids."}
outputs:
  sequence: {title: "The injections, in the order to run them"}
example: {batch_size: 40, design: [class]}
shell:
  out: file
  help: >-
    SAMPLES has a header and a row for each sample, and the ids in its first column. The run order
    is tab-separated, or comma-separated if its name ends in .csv.
parameters:
  design:
    {type: array, format: sample-column, default: null, title: Columns to balance,
     description: "Groups or quantities, such as class or age, to spread evenly over batches and
       order."}
  batch_size:
    {type: integer, minimum: 1, default: 80, title: Samples in a batch,
     description: "The most study samples in one batch, not counting replicates, QCs and blanks."}
  pool_every:
    {type: integer, minimum: 0, default: 5, title: Samples between QCs,
     description: "A QC opens and closes each batch, and comes after every so many samples. 0 gives
       no QCs."}
  n_conditioning:
    {type: integer, minimum: 0, maximum: 100, default: 5, title: Conditioning injections,
     description: Injections of the pool that settle the column before each batch. Never used in a
       fit.}
  n_blanks:
    {type: integer, minimum: 0, maximum: 100, default: 2, title: Blanks in a batch,
     description: "Half come before the conditioning, and half after the last QC, to show
       carry-over."}
  replicates_within:
    {type: integer, minimum: 0, default: 2, title: Replicates within a batch,
     description: Samples of each batch that are injected again in the same batch.}
  replicates_across:
    {type: integer, minimum: 0, default: 2, title: Replicates across batches,
     description: Samples of each batch that are injected again in the next batch.}
  seed:
    {type: integer, minimum: 0, maximum: 4294967295, default: 0, title: Random seed,
     description: The same list and seed give the same order.}
