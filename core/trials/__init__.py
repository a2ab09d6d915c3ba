"""Try a correction on held-out injections and planted fold changes, and score it."""
