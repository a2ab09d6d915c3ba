"""The package that `peaknorm plugin new` writes. Its files are in files.yaml."""

import re
from pathlib import Path
from string import Template

from peaknorm import InputError, __version__
from peaknorm.manifests import installed, load_document, schema
from peaknorm.messages import quoted


def write_package(name: str, folder: Path) -> list[Path]:
    from peaknorm.io import write_outputs

    rule = schema("manifest")["properties"]["id"]
    if not re.fullmatch(rule["pattern"], name) or len(name) > rule["maxLength"]:
        raise InputError(
            f"{quoted(name)} cannot be a method's id.",
            "Use lower-case letters, digits and hyphens, as in my-method.",
        )
    if name in installed().methods:
        raise InputError(f"There is already a method {name}.", "Choose another name.")
    if folder.is_dir() and any(not path.name.startswith(".") for path in folder.iterdir()):
        raise InputError(f"The folder {quoted(folder)} is not empty.", "Give a new folder.")
    words = {"id": name, "module": "peaknorm_" + name.replace("-", "_"), "version": __version__}
    templates = load_document(Path(__file__).with_name("files.yaml"), "template")
    files = {
        folder / Template(path).substitute(words): Template(text).substitute(words).encode()
        for path, text in templates.items()
    }
    write_outputs(files)
    return list(files)
