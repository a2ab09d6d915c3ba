"""Write the extension: a folder that KNIME can load, and that its bundler can pack."""

import json
import shutil
import struct
import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import yaml

from peaknorm import InputError
from peaknorm.manifests import PROJECT, Origin
from peaknorm.messages import Messages, quoted
from peaknorm.tools.knime.packages import Package, Requirement, package
from peaknorm.tools.knime.versions import extension_version

ICON = "icons/peaknorm.png"
CONFIG = "config.yml"
_PACKAGES = "src/packages"
_NOTICE = "Made by `peaknorm knime`, which writes over any edit."
# The extension's id, org.peaknorm.nodes, is in every saved workflow.
_KNIME_YML = f"""# {_NOTICE}
name: nodes
group_id: org.peaknorm
version: "{{version}}"
description: peaknorm
long_description: >-
  Remove drift, batch effects and other unwanted variation from metabolomics and lipidomics peak
  tables, and see whether the biology survived.
author: The peaknorm developers
vendor: The peaknorm developers
license_file: LICENSE.TXT
extension_module: src/peaknorm_nodes
pixi_toml_path: pixi.toml
"""
_MODULE = f'''"""{_NOTICE}"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).with_name("packages")))

from peaknorm.tools.knime.extension import register

register("{{version}}")
'''
_PIXI_TOML = """# {notice}
# peaknorm and its plugins are in {packages}. Only what they depend on is fetched.
[workspace]
name = "peaknorm-knime"
channels = ["knime", "conda-forge"]
platforms = ["win-64", "linux-64", "osx-64", "osx-arm64"]

[dependencies]
python = "3.11.*"
knime-extension = "*"
knime-python-base = "*"
{conda}
[pypi-dependencies]
{pypi}
[feature.build.dependencies]
python = "3.9.*"
knime-extension-bundling = "5.*"

[feature.build.tasks]
build = "build-python-extension . ../peaknorm-update-site"

[environments]
build = {{ features = ["build"], no-default-feature = true }}
"""
_CONDA_NAMES = {"matplotlib": "matplotlib-base"}  # without Qt


def extension_files(origins: Iterable[Origin], messages: Messages) -> dict[str, bytes]:
    """The content of each file, by its path."""
    version = extension_version()
    names = {origin.package for origin in origins} - {PROJECT}
    own, *plugins = map(package, [PROJECT, *sorted(names)])
    files = {
        "knime.yml": _KNIME_YML.format(version=version).encode(),
        "pixi.toml": _pixi_toml(own, plugins, messages).encode(),
        "LICENSE.TXT": own.license.encode(),
        ICON: _icon(),
        "src/peaknorm_nodes.py": _MODULE.format(version=version).encode(),
    }
    for copied in (own, *plugins):
        files |= {f"{_PACKAGES}/{place}": content for place, content in copied.files.items()}
        if copied.compiled:
            messages.warn(f"{copied.name} has compiled code: it needs this system and Python.")
    return files


def config(folder: Path) -> bytes:
    """What knime.ini points to. KNIME's other way, a list of knime.yml files, implies debug mode,
    in which it starts a new Python for every dialog and execution.
    """
    place = folder.absolute()
    about = {
        "src": place.as_posix(),
        "conda_env_path": (place / ".pixi/envs/default").as_posix(),
        "debug_mode": False,
    }
    return f"# {_NOTICE}\n{yaml.safe_dump({'org.peaknorm.nodes': about}, sort_keys=False)}".encode()


def _pixi_toml(own: Package, plugins: Sequence[Package], messages: Messages) -> str:
    """A plugin's dependencies may not be on conda-forge, or not under their own names."""
    copied = {own.name, *(plugin.name for plugin in plugins)}
    wanted: dict[str, list[Requirement]] = defaultdict(list)
    for source in (own, *plugins):
        for need in source.requirements:
            if need.name not in copied and need.plain:
                wanted[need.name].append(need)
            elif need.name not in copied:
                messages.warn(f"{source.name} needs {quoted(need.text, 120)}: add it to pixi.toml.")
    ours, conda, pypi = {need.name for need in own.requirements}, "", ""
    for name, needs in sorted(wanted.items()):
        versions = json.dumps(",".join(sorted({need.versions for need in needs} - {""})) or "*")
        extras = json.dumps(sorted({extra for need in needs for extra in need.extras}))
        if name in ours:
            conda += f"{_CONDA_NAMES.get(name, name)} = {versions}\n"
        else:
            pypi += f"{name} = {{ version = {versions}, extras = {extras} }}\n"
    return _PIXI_TOML.format(notice=_NOTICE, packages=_PACKAGES, conda=conda, pypi=pypi)


def _icon() -> bytes:
    """Three peaks of one height, as a PNG of 16 by 16 pixels."""
    heights = [1, 7, 14, 7, 1] * 3 + [1]
    ink, clear = bytes([0, 80, 130, 255]), bytes(4)
    rows = (b"".join(ink if 0 < 15 - y <= top else clear for top in heights) for y in range(16))
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", 16, 16, 8, 6, 0, 0, 0),
        # Not compressed, so that every build of zlib gives the same bytes.
        b"IDAT" + zlib.compress(b"".join(b"\0" + row for row in rows), 0),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


def write(files: Mapping[str, bytes], folder: Path) -> None:
    """Replace an earlier extension, but not its environment, and never anybody else's files."""
    mark, draft = folder / "knime.yml", folder / f"{_PACKAGES}.part"
    try:
        ours = mark.is_file() and _NOTICE.encode() in mark.read_bytes()
        if not ours and folder.exists() and any(folder.iterdir()):
            raise InputError(
                f"{quoted(folder, 120)} holds files that peaknorm did not make.",
                "Give a new or empty folder.",
            )
        shutil.rmtree(draft, ignore_errors=True)
        # The packages change places at the end, so that KNIME never finds a mix of two versions.
        for name, content in files.items():
            inside = name.startswith(f"{_PACKAGES}/")
            path = draft / name.removeprefix(f"{_PACKAGES}/") if inside else folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            part = path.with_name(f".{path.name}.part")
            part.write_bytes(content)
            part.replace(path)
        if (folder / _PACKAGES).exists():
            shutil.rmtree(folder / _PACKAGES)
        draft.rename(folder / _PACKAGES)
    except OSError as error:
        raise InputError(
            f"{quoted(folder, 120)} cannot be written: {error.strerror}.", "Give another folder."
        ) from None
