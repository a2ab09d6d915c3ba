"""Read a step as the user writes it: ID, ID:CHOICE or ID:PARAMETER=VALUE, and chains of them."""

from contextlib import suppress
from typing import Any

from peaknorm.errors import InputError
from peaknorm.manifests.manifest import Manifest
from peaknorm.manifests.parameters import Parameter
from peaknorm.manifests.registry import installed
from peaknorm.messages import listed, quoted
from peaknorm.trials.setups import Chain, Setup


def items(given: list[str] | None) -> list[str]:
    return [item.strip() for text in given or () for item in text.split(",") if item.strip()]


def chain_of(text: str) -> Chain:
    steps = tuple(step.strip() for step in text.split("+"))
    if not all(steps):
        raise InputError(f"{quoted(text)} is not a chain.", "Join methods' ids with +.")
    return steps


def setup_of(step: str) -> Setup:
    method, *settings = (part.strip() for part in step.split(":"))
    manifest = installed().method(method)
    return Setup(manifest.id, dict(_setting(manifest, text) for text in settings))


def _setting(manifest: Manifest, text: str) -> tuple[str, Any]:
    name, equals, value = (part.strip() for part in text.rpartition("="))
    if equals:
        found = [item for item in manifest.parameters if item.name == name.replace("-", "_")]
    else:
        found = [item for item in manifest.parameters if value in item.choices]
    if len(found) != 1:
        names = listed((item.name for item in manifest.parameters), 8) or "none"
        raise InputError(
            f"{quoted(text)} does not name one setting of {manifest.id}.",
            f"Write {manifest.id}:PARAMETER=VALUE. Its parameters: {names}.",
        )
    return found[0].name, found[0].check(_typed(found[0], value))


def _typed(parameter: Parameter, text: str) -> Any:
    """Text that is not of the parameter's type stays text, for the parameter to refuse."""
    if parameter.type == "boolean":
        return {"true": True, "false": False}.get(text.lower(), text)
    if number := {"integer": int, "number": float}.get(parameter.type):
        with suppress(ValueError):
            return number(text)
    return text
