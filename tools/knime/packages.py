"""A copy of peaknorm and of each installed plugin, to travel inside the extension.

They are on no package index, and KNIME's bundler packs only what it can download. So pixi.toml
names their dependencies, and never the packages themselves.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib import import_module, metadata
from pathlib import Path

from peaknorm.manifests import PROJECT

# An editable install keeps these in folders of their own.
_OWN_PARTS = ("peaknorm", "peaknorm.plugins", "peaknorm.schemas", "peaknorm.tools")
_REQUIREMENT = re.compile(r"\s*([\w.-]+)\s*(?:\[(.*?)\])?\s*\(?([^;)]*)\)?\s*(?:;(.*))?")


@dataclass(frozen=True)
class Requirement:
    name: str
    versions: str
    extras: tuple[str, ...]
    plain: bool  # not for some platforms only, and not from an address
    text: str


@dataclass(frozen=True)
class Package:
    name: str
    files: dict[str, bytes]  # by their place in site-packages
    requirements: list[Requirement]
    license: str

    @property
    def compiled(self) -> bool:
        return any(name.endswith((".so", ".pyd", ".dll", ".dylib")) for name in self.files)


def package(name: str) -> Package:
    # A checkout's egg-info may come first on the path, and it holds no licence.
    installed = min(metadata.distributions(name=name), key=lambda it: not it.read_text("METADATA"))
    points = installed.entry_points.select(group=PROJECT)
    tops = [point.module.partition(".")[0] for point in points]
    modules = _OWN_PARTS if name == PROJECT else tops
    paths = dict(_recorded(installed)) | dict(pair for top in modules for pair in _files_of(top))
    files = {
        place: path.read_bytes()
        for place, path in paths.items()
        if path.is_file() and not any(map(_is_litter, place.split("/")))
    }
    license_text = installed.read_text("licenses/LICENSE") or installed.read_text("LICENSE") or ""
    about = f"{_normalized(name).replace('-', '_')}-{installed.version}.dist-info"
    texts = {
        "METADATA": installed.read_text("METADATA") or installed.read_text("PKG-INFO"),
        "entry_points.txt": installed.read_text("entry_points.txt"),
        "LICENSE": license_text,
    }
    files |= {f"{about}/{file}": text.encode() for file, text in texts.items() if text}
    needs = list(_requirements(installed.requires or ()))
    return Package(_normalized(name), files, needs, license_text)


def _recorded(installed: metadata.Distribution) -> Iterator[tuple[str, Path]]:
    """What an installer put in site-packages, less its own records and links to a checkout."""
    if installed.read_text("RECORD"):
        for file in installed.files or ():
            if not re.search(r"^__editable__|\.(dist-info|pth)$", file.parts[0]):
                yield file.as_posix(), Path(str(file.locate()))


def _files_of(module_name: str) -> Iterator[tuple[str, Path]]:
    try:
        module = import_module(module_name)
    except (Exception, SystemExit):
        return  # the registry has reported it
    if not hasattr(module, "__path__"):
        yield Path(str(module.__file__)).name, Path(str(module.__file__))
        return
    for folder in map(Path, module.__path__):
        for path in folder.rglob("*"):
            yield "/".join([*module_name.split("."), *path.relative_to(folder).parts]), path


def _is_litter(part: str) -> bool:
    """Caches and hidden files, and scripts, whose recorded path starts with `..`."""
    return part == "__pycache__" or part.startswith(".") or not part


def _normalized(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def _requirements(lines: Iterable[str]) -> Iterator[Requirement]:
    for line in lines:
        match = _REQUIREMENT.fullmatch(line)
        if match and not re.search(r"\bextra\s*==", match[4] or ""):
            versions, extras = match[3].replace(" ", ""), re.findall(r"[\w.-]+", match[2] or "")
            plain = not match[4] and "@" not in versions
            yield Requirement(_normalized(match[1]), versions, tuple(extras), plain, line)
