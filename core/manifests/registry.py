"""Find the installed plugins. A broken one is recorded by name and harms no other."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import metadata
from pathlib import Path
from typing import Any

import pluggy

from peaknorm import door
from peaknorm.errors import InputError, PeaknormError, PluginError
from peaknorm.manifests import hooks
from peaknorm.manifests.manifest import CATEGORIES, Manifest, Origin, load_manifest
from peaknorm.messages import did_you_mean, quoted


@dataclass(frozen=True)
class Failure:
    package: str
    part: str  # an entry point, a manifest's folder or a method id
    problem: str

    def __str__(self) -> str:
        return f"Plugin {self.part} of the package {self.package} is refused: {self.problem}"


class Registry:
    def __init__(self, entry_points: Iterable[metadata.EntryPoint]) -> None:
        self._failures: list[Failure] = []
        self._managers: list[tuple[Origin, pluggy.PluginManager]] = []
        # pluggy's own loader stops at the first exception, so each entry point is loaded here.
        for point in sorted(entry_points, key=lambda point: (point.name, point.value)):
            self._register(point)
        self._files = [
            (origin, plugin, Path(str(path)))
            for origin, plugin, paths in self.collect("peaknorm_manifests")
            for path in paths
        ]
        self._loaded: dict[int, Manifest | None] = {}
        self._found: dict[str, Manifest] = {}

    @property
    def origins(self) -> list[Origin]:
        return [origin for origin, _ in self._managers]

    @cached_property
    def methods(self) -> dict[str, Manifest]:
        return self._unique(self._manifests(range(len(self._files))))

    @property
    def failures(self) -> list[Failure]:
        _ = self.methods
        return list(dict.fromkeys(self._failures))

    def method(self, method_id: str) -> Manifest:
        # Validating every manifest would take longer than most methods run.
        if method_id not in self._found:
            likely = (at for at, file in enumerate(self._files) if _may_declare(file[2], method_id))
            if manifest := self._unique(self._manifests(likely)).get(method_id):
                self._found[method_id] = manifest
        if method_id in self._found:
            return self._found[method_id]
        if method_id in self.methods:
            return self.methods[method_id]
        for failure in self.failures:
            if failure.part.replace("_", "-") == method_id:
                raise PluginError(str(failure))
        raise InputError(
            f"There is no method {quoted(method_id)}.",
            f"{did_you_mean(method_id, self.methods)} `peaknorm list` shows them all.".strip(),
            "\n".join(map(str, self.failures)),
        )

    def collect(self, hook: str) -> Iterator[tuple[Origin, Any, list[Any]]]:
        """Call a hook once for each plugin: its origin, its module, and what it returned."""
        for origin, manager in self._managers:
            ((name, plugin),) = manager.list_name_plugin()
            try:
                items = [item for answer in getattr(manager.hook, hook)() for item in answer]
            except (Exception, SystemExit) as error:
                self._fail(origin, name, error)
            else:
                yield origin, plugin, items

    def _register(self, point: metadata.EntryPoint) -> None:
        about = point.dist.metadata if point.dist else None
        origin = Origin(about["Name"], about["Version"]) if about else Origin(point.name, "0")
        # A manager of its own, so that a misspelt hook is laid at the right plugin's door.
        manager = pluggy.PluginManager(hooks.PROJECT)
        manager.add_hookspecs(hooks)
        try:
            manager.register(point.load(), name=point.name)
            manager.check_pending()
        except (Exception, SystemExit) as error:
            self._fail(origin, point.name, error)
        else:
            self._managers.append((origin, manager))

    def _manifests(self, places: Iterable[int]) -> Iterator[Manifest]:
        for at in places:
            origin, plugin, path = self._files[at]
            if at not in self._loaded:
                try:
                    self._loaded[at] = load_manifest(path, origin, _package_of(path.parent, plugin))
                except Exception as error:
                    self._loaded[at] = None
                    self._fail(origin, path.parent.name, error)
            if manifest := self._loaded[at]:
                yield manifest

    def _unique(self, manifests: Iterable[Manifest]) -> dict[str, Manifest]:
        claims = defaultdict(list)
        for manifest in manifests:
            claims[manifest.id].append(manifest)
        accepted = []
        for method_id, rivals in claims.items():
            # Between third parties nobody wins: a script must never get the wrong method.
            own = [rival for rival in rivals if rival.origin.package == hooks.PROJECT]
            winner = (own or rivals)[0] if len(own or rivals) == 1 else None
            packages = " and ".join(rival.origin.package for rival in rivals)
            for rival in rivals:
                if rival is winner:
                    accepted.append(rival)
                else:
                    problem = f"its id is declared more than once, by {packages}. Rename it."
                    self._failures.append(Failure(rival.origin.package, method_id, problem))
        accepted.sort(key=lambda item: (list(CATEGORIES).index(item.category), item.id))
        return {manifest.id: manifest for manifest in accepted}

    def _fail(self, origin: Origin, part: str, error: BaseException) -> None:
        known = isinstance(error, PeaknormError)
        problem = str(error) if known else f"{type(error).__name__}: {error}"
        self._failures.append(Failure(origin.package, part, problem))


def _may_declare(path: Path, method_id: str) -> bool:
    try:
        text = path.read_bytes().replace(b"\0", b"").decode(errors="replace")
    except OSError:
        return False
    return bool(re.search(rf"""id["']?\s*:\s*["']?{re.escape(str(method_id))}(?![\w-])""", text))


def _package_of(folder: Path, plugin: Any) -> str | None:
    """The importable name of a folder at or below the plugin's module."""
    package, file = getattr(plugin, "__package__", None), getattr(plugin, "__file__", None)
    if not package or not file:
        return None
    for inner, outer in (
        (folder, Path(file).parent),
        (folder.resolve(), Path(file).resolve().parent),
    ):
        if inner.is_relative_to(outer):
            return ".".join([package, *inner.relative_to(outer).parts])
    return None


@cache
def installed() -> Registry:
    """The registry of this environment, less the entry points named in PEAKNORM_BLOCK."""
    blocked = {name.strip() for name in os.environ.get("PEAKNORM_BLOCK", "").split(",")}
    points = metadata.entry_points(group=hooks.PROJECT)
    return Registry(point for point in points if point.name not in blocked)


class Methods(dict[str, Manifest]):
    """A dict that a notebook shows by category."""

    def _repr_html_(self) -> str:
        return door.as_html(self)


def methods() -> dict[str, Manifest]:
    """The installed methods by id, each with its `id`, `name`, `category` and `summary`."""
    return Methods(installed().methods)
