"""MkDocs hooks. The pages are written to be read in the repository; these make them a site too."""

import posixpath
import re
import shutil
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
LINK = re.compile(r"(?<=\]\()[^)#:\s]+(?=[)#])")
LEFTOVERS = re.compile(r"\..*|__pycache__|build|.*\.egg-info")

# For each page that is not in docs/, the folder that its links start from.
folders: dict[str, Path] = {}


def on_startup(**_: Any) -> None:
    """mkdocstrings looks for a folder with the package's name, and ours is called core."""
    copy = ROOT / "build" / "docs" / "peaknorm"
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(ROOT / "core", copy, ignore=shutil.ignore_patterns("__pycache__"))


def on_config(config: MkDocsConfig) -> None:
    """List the methods as their generated index does, so that a new one needs no edit."""
    methods = next(entry["Methods"] for entry in config.nav if "Methods" in entry)
    for section in (DOCS / "methods" / "README.md").read_text("utf-8").split("\n## ")[1:]:
        ids = re.findall(r"^\| \[`([^`]+)`\]", section, re.MULTILINE)
        methods.append({section.splitlines()[0]: [{one: f"methods/{one}.md"} for one in ids]})


def on_files(files: Files, config: MkDocsConfig) -> None:
    """Add the README, and whatever else a page links to outside docs/."""
    folders.clear()
    wanted = [ROOT / "README.md"]
    for page in files.documentation_pages():
        wanted += _linked(page.content_string, (DOCS / page.src_uri).parent)
    while wanted:
        path = wanted.pop()
        address = _address(path)
        if path.is_relative_to(DOCS) or files.get_file_from_path(address):
            continue
        if address.endswith(".md"):
            text = _listing(path) if path.is_dir() else path.read_text("utf-8")
            folders[address] = path if path.is_dir() else path.parent
            wanted += _linked(text, folders[address])
            files.append(File.generated(config, address, content=text))
        else:
            files.append(File.generated(config, address, abs_src_path=str(path)))


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    here = page.file.src_uri
    folder = folders.get(here, (DOCS / here).parent)

    def on_the_site(link: re.Match[str]) -> str:
        path = (folder / link[0]).resolve()
        if not path.exists():
            return link[0]  # MkDocs reports it
        return posixpath.relpath(_address(path), posixpath.dirname(here) or ".")

    # Every other part is a block of code. Python-Markdown nests a list only by four spaces.
    parts = markdown.split("```")
    for at in range(0, len(parts), 2):
        parts[at] = re.sub(r"(?m)^ {2,3}- ", "    - ", LINK.sub(on_the_site, parts[at]))
    return "```".join(parts)


def _linked(text: str, folder: Path) -> list[Path]:
    paths = ((folder / target).resolve() for target in LINK.findall(text))
    return [path for path in paths if path.exists()]


def _address(path: Path) -> str:
    """Where a file or folder of the repository is, among the site's sources."""
    if path == ROOT / "README.md":
        return "index.md"
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    return f"repository/{path.relative_to(ROOT).as_posix()}{'-files.md' if path.is_dir() else ''}"


def _listing(folder: Path) -> str:
    inside = (path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file())
    names = (path.as_posix() for path in inside if not any(map(LEFTOVERS.fullmatch, path.parts)))
    lines = "".join(f"- [`{name}`]({name})\n" for name in names)
    return f"# {folder.relative_to(ROOT).as_posix()}\n\nThe files of this folder:\n\n{lines}"
