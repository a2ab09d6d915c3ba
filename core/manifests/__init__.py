"""What methods and commands declare. Imports none of the numeric stack.

The names in `__all__` are public, for front ends; docs/python.md describes them.
"""

from peaknorm.data.documents import Dumper, schema
from peaknorm.data.documents import load as load_document
from peaknorm.manifests.hooks import PROJECT
from peaknorm.manifests.manifest import CATEGORIES, Manifest, Origin
from peaknorm.manifests.parameters import Parameter, complete, declared, is_unset, option_group
from peaknorm.manifests.recipes import Recipe, load_recipe
from peaknorm.manifests.registry import installed

__all__ = [
    "CATEGORIES", "PROJECT", "Dumper", "Manifest", "Origin", "Parameter", "Recipe", "complete",
    "declared", "installed", "is_unset", "load_document", "load_recipe", "option_group", "schema",
]  # fmt: skip
