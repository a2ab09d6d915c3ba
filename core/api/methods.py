# Made by `make pages` from schemas/ and tools/api/functions.yaml. Edit those, not this.
# mypy: disable-error-code="empty-body"

from peaknorm.api import implemented_by
from peaknorm.manifests.manifest import Manifest
from peaknorm.manifests.registry import methods as implementation


@implemented_by(implementation)
def methods() -> dict[str, Manifest]:
    """List the installed methods, those of plugins included.

    Returns
    -------
    dict[str, Manifest]
        The methods by id, each with its `id`, `name`, `category` and `summary`.

    Examples
    --------
    >>> import peaknorm
    >>> peaknorm.methods()["pqn"].category
    'per-sample'
    """
