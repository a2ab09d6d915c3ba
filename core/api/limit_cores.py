# Made by `make pages` from schemas/ and tools/api/functions.yaml. Edit those, not this.
# mypy: disable-error-code="empty-body"

from contextlib import AbstractContextManager

from peaknorm.api import implemented_by
from peaknorm.engine.runner import limit_cores as implementation


@implemented_by(implementation)
def limit_cores(
    jobs: int | None,
) -> AbstractContextManager[None]:
    """Inside this `with`, everything keeps to `jobs` cores, reading and writing too.

    Parameters
    ----------
    jobs : int
        The number of cores, or None for all that were granted.

    Returns
    -------
    AbstractContextManager[None]
        For a `with` statement.

    Examples
    --------
    >>> import peaknorm
    >>> with peaknorm.limit_cores(1):
    ...     peaknorm.simulate().write("study")
    ...     peaknorm.read("study").matrix.shape
    (80, 138)
    """
