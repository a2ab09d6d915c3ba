"""What the manual's site must hold. `make docs` builds it, and checks its links."""

import re

import pytest
import yaml
from support import ROOT

import peaknorm

DOCS = ROOT / "docs"


def pages_in(entry):
    if isinstance(entry, str):
        return [entry]
    parts = entry.values() if isinstance(entry, dict) else entry
    return [page for part in parts for page in pages_in(part)]


def test_every_page_is_in_the_navigation():
    listed = pages_in(yaml.safe_load((ROOT / "mkdocs.yml").read_text("utf-8"))["nav"])
    # The site's hooks make the README the home page, and list the methods as their index does.
    listed.remove("index.md")
    index = (DOCS / "methods" / "README.md").read_text("utf-8")
    listed += [f"methods/{name}.md" for name in re.findall(r"(?m)^\| \[`([^`]+)`\]", index)]
    pages = [path.relative_to(DOCS).as_posix() for path in DOCS.rglob("*.md")]
    assert sorted(listed) == sorted(pages), "Add the page to mkdocs.yml."


def test_the_readme_links_to_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in DOCS.glob("*.md") if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("name", sorted(set(peaknorm.__all__) - {"Context", "hookimpl"}))
def test_every_public_name_is_in_the_api_reference(name):
    assert f"::: peaknorm.{name}" in (DOCS / "api.md").read_text("utf-8").splitlines()


def test_the_citation_is_of_this_release():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == peaknorm.__version__
