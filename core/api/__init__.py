"""The signature and the documentation of each public function, for editors, `help` and the manual.

`make pages` writes every other file here, from schemas/ and tools/api/functions.yaml.
"""

from collections.abc import Callable
from functools import update_wrapper
from typing import Any, TypeVar, cast

Declared = TypeVar("Declared", bound=Callable[..., Any])


def implemented_by(function: Callable[..., Any]) -> Callable[[Declared], Declared]:
    """Give `function` the signature and docstring that are declared below this decorator.

    A call goes straight to `function`. So an option that the caller left out is not passed on as
    its default, which would override a recipe's value, and warnings point at the caller's line.
    """

    def declare(declaration: Declared) -> Declared:
        return cast(Declared, update_wrapper(function, declaration))

    return declare
