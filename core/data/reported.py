"""What all results that have a report share: its figures, and a display in a notebook."""

from functools import cached_property
from typing import Any

from peaknorm import door


class Reported:
    """`self` is typed as Any, since the results that the report knows are in higher layers."""

    @cached_property
    def figure_names(self: Any) -> tuple[str, ...]:
        """The names of the figures that this result has."""
        return door.figure_names(self)

    def figure(self: Any, name: str) -> Any:
        """One figure of the report, as a new matplotlib Figure."""
        return door.figure_of(self, name)

    def _repr_html_(self: Any) -> str:
        return door.as_html(self)
