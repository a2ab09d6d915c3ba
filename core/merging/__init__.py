"""Several tables as one study: batches one after another, or assays of the same samples."""
