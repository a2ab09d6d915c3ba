"""`inspect`: the technical effects in a study, its confounding, and which methods suit it."""
