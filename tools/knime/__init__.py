"""KNIME nodes, made from the manifests.

`folder` writes the extension, which holds a copy of the `packages`. When KNIME loads it,
`extension` registers the `nodes` with their `dialog`. `actions` runs a node's command on the study
that `ports` makes of KNIME's tables.
"""
