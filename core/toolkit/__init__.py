"""What families of methods share, given a Study or a Context. docs/toolkit.md describes it."""
