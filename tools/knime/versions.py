"""The extension's version, and the version of it in which each setting first appeared.

KNIME saves the extension's version with a node's settings. It refuses settings that lack a key,
unless that key's `since_version` is above the saved version. A plugin's own version plays no part
in this, so its releases have to be expressed as versions of the extension.
"""

from peaknorm import __version__
from peaknorm.manifests import PROJECT, Manifest, Parameter, installed
from peaknorm.tools.gained import GAINED
from peaknorm.tools.knime.nodes import Node


def extension_version() -> str:
    """peaknorm's version, with its last number raised for each parameter that a plugin has added.

    So upgrading a plugin alone also makes a newer extension. peaknorm adds settings only in
    releases x.y.0, which no raised version of an earlier release can reach.
    """
    added = sum(len(_added_by_plugin(manifest)) for manifest in installed().methods.values())
    major, minor, patch = __version__.split(".")
    return f"{major}.{minor}.{int(patch) + added}"


def since_version(node: Node, parameter: Parameter, extension: str) -> str | None:
    """None for a setting that the node has always had."""
    if node.manifest and parameter in _added_by_plugin(node.manifest):
        # Any earlier extension may have held the plugin without it. KNIME still loads the value
        # from settings that do have it.
        return extension
    return GAINED.get(node.id, {}).get(parameter.name, parameter.since)


def _added_by_plugin(manifest: Manifest) -> list[Parameter]:
    if manifest.origin.package == PROJECT:
        return []
    return [parameter for parameter in manifest.parameters if parameter.since]
