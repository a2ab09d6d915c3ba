"""Check that a method is what its manifest claims, and that it survives hard input.

`peaknorm plugin check ID` runs every check. In a test suite:

    @pytest.mark.parametrize("name", check_names("my-method"))
    def test_conformance(name):
        check("my-method", name)
"""

from peaknorm.conformance import claims, hard_cases, invariance
from peaknorm.conformance.trial import Check, Trial
from peaknorm.errors import InputError, PeaknormError
from peaknorm.manifests.registry import installed
from peaknorm.messages import did_you_mean, quoted

__all__ = ["check", "check_names"]

_CHECKS: dict[str, Check] = {
    item.name: item for module in (claims, invariance, hard_cases) for item in module.CHECKS
}


def check_names(method: str) -> list[str]:
    """The checks that this method's manifest calls for."""
    manifest = installed().method(method)
    return [name for name, item in _CHECKS.items() if item.applies(manifest)]


def check(method: str, name: str) -> None:
    """Run one check. A failure is an AssertionError: what was expected, and what was found."""
    if name not in _CHECKS:
        raise InputError(f"There is no check {quoted(name)}.", did_you_mean(name, _CHECKS))
    try:
        _CHECKS[name].run(Trial(installed().method(method)))
    except (AssertionError, PeaknormError) as error:
        raise AssertionError(f"Expected: {_CHECKS[name].rule}\nFound: {error}") from error
