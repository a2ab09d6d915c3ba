"""`evaluate`: the noise that a correction removed, the biology that it kept, and the verdict."""
