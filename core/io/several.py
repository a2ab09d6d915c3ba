"""Read the tables that are to be merged: several files, or the sheets of a workbook."""

from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from peaknorm.data import ids
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.io import folder
from peaknorm.io.cells.opening import open_file
from peaknorm.io.cells.sheet import ReadContext
from peaknorm.io.headings import W4M, key
from peaknorm.io.reading import Place, read
from peaknorm.manifests.parameters import complete, read_options
from peaknorm.messages import quoted

ALL = "all"


def read_several(
    paths: Sequence[Place],
    *,
    samples: Sequence[Place] = (),
    features: Sequence[Place] = (),
    provenance: Sequence[Place] = (),
    sheets: Sequence[str] = (),
    **options: Any,
) -> dict[str, Study]:
    """The studies by the names of their files or sheets, as `peaknorm.merge` takes them.

    `samples`, `features` and `provenance` hold one file for all paths, or one for each. Each of
    the `sheets` of each workbook is a study. They may be `["all"]`, as for a single path they are.
    """
    apart = {"samples": samples, "features": features, "provenance": provenance}
    for name, files in apart.items():
        if len(files) not in (0, 1, len(paths)):
            raise InputError(
                f"--{name} is given {len(files)} times for {len(paths)} studies.",
                "Give it once for all, or once for each in the same order.",
            )
    if sheets and options.get("sheet"):
        raise InputError("Both --sheet and --sheets are given.", "Keep one of them.")
    if len(paths) == 1 and not options.get("sheet"):
        sheets = sheets or [ALL]
    studies, titles = [], []
    for place, path in enumerate(paths):
        own = {name: files[place % len(files)] for name, files in apart.items() if files}
        chosen = _titles(Path(path), options) if list(sheets) == [ALL] else list(sheets)
        for title in chosen or [""]:
            try:
                reading: dict[str, Any] = options | own | ({"sheet": title} if title else {})
                studies.append(read(path, **reading))
            except InputError as error:
                fix = error.fix
                if title and ALL in sheets:
                    fix = f"If that sheet is no peak table, name the others with --sheets. {fix}"
                cause = f"{quoted(Path(path).name)}: {error.cause}"
                raise InputError(cause, fix, error.detail) from None
            titles.append(title)
    files_differ = len(paths) > 1
    names = [
        f"{_stem(study)}_{title}" if title and files_differ else title or name
        for study, title, name in zip(studies, titles, names_of(studies), strict=True)
    ]
    return dict(zip(ids.made_unique(names), studies, strict=True))


def names_of(studies: Iterable[Study]) -> list[str]:
    """After their files, or else their folders, if that tells them apart. Or study1, study2..."""
    given = list(studies)
    folders = [study.sources[0].path.parent.name if study.sources else "" for study in given]
    for names in ([_stem(study) for study in given], folders):
        if all(names) and not ids.repeated(names):
            return names
    return [f"study{number}" for number in range(1, len(given) + 1)]


def _stem(study: Study) -> str:
    if not study.sources:
        return ""
    path = study.sources[0].path
    stem = Path(path.name.removesuffix(".gz")).stem
    ours = key(stem) == key(W4M["matrix"]) or path.name in (folder.WORKBOOK, folder.METABOANALYST)
    return path.parent.name if ours else stem


def _titles(path: Path, options: dict[str, Any]) -> list[str]:
    """The sheets that may be peak tables. A text file has none, nor has peaknorm's own workbook."""
    file = folder.files_in(path)["matrix"] if path.is_dir() else path
    known = {option.name: options.get(option.name) for option in read_options()}
    with closing(ReadContext(complete(known, read_options(), "Reading"))) as context:
        titles = [sheet.title for sheet in open_file(file, context)[0] if len(sheet)]
    if W4M["matrix"] in titles:
        return []
    return [title for title in titles if title and title not in W4M.values()]
