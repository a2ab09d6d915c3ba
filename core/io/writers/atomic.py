"""Write several files so that they appear whole or not at all, and never over an input."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import BinaryIO

from peaknorm.errors import InputError
from peaknorm.messages import quoted

Content = bytes | Callable[[BinaryIO], object]


def check_paths(paths: Iterable[Path], protect: Iterable[Path] = ()) -> None:
    """Refuse places that cannot be written, that hold an input, or that are named twice."""
    inputs = [Path(path) for path in protect if os.path.exists(path)]  # noqa: PTH110
    seen = set()
    for path in paths:
        name = quoted(path, 80)
        try:
            place = Path(os.path.realpath(path))
            if place in seen:
                raise InputError(f"Two outputs would go to {name}.", "Give each its own path.")
            seen.add(place)
            _check_place(place, name, inputs)
        except OSError as error:
            raise _refusal(path, error) from None


def _check_place(place: Path, name: str, inputs: list[Path]) -> None:
    if place.exists():
        if any(place.samefile(source) for source in inputs):
            raise InputError(f"Writing {name} would replace an input.", "Choose another output.")
        if not place.is_file():
            raise InputError(f"The output {name} is not a regular file.", "Choose another output.")
        if not os.access(place, os.W_OK):
            raise InputError(f"The output {name} is read-only.", "Choose another output.")
    folder = next(parent for parent in place.parents if parent.exists())
    if not folder.is_dir():
        raise InputError(f"{quoted(folder, 80)} is a file, not a folder.", "Choose another output.")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"The folder {quoted(folder, 80)} is read-only.", "Choose another output.")


def write_files(files: Mapping[Path, Content], protect: Iterable[Path] = ()) -> None:
    """Write each file's bytes, or call its function with an open stream.

    Everything goes to hidden files beside its place first. Only when all of them are on disk
    are they renamed, and a failed rename puts the earlier files back.
    """
    check_paths(files, protect)
    made: list[Path] = []
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
        for path, content in files.items():
            place = Path(os.path.realpath(path))
            made += reversed([folder for folder in place.parents if not folder.exists()])
            place.parent.mkdir(parents=True, exist_ok=True)
            drafts[place] = place.with_name(f".peaknorm-{secrets.token_hex(6)}.part")
            with drafts[place].open("xb") as stream:
                if isinstance(content, bytes):
                    stream.write(content)
                else:
                    content(stream)
                stream.flush()
                os.fsync(stream.fileno())
            if place.exists():
                with contextlib.suppress(OSError):
                    shutil.copymode(place, drafts[place])
        _publish(drafts)
    except BaseException as error:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()
        for folder in reversed(made):
            with contextlib.suppress(OSError):
                folder.rmdir()
        if isinstance(error, OSError):
            raise _refusal(Path(error.filename2 or path), error) from None
        raise


def _publish(drafts: Mapping[Path, Path]) -> None:
    """Earlier files are kept as copies: NTFS cannot delete a hard link to a file that is open.

    The last rename is never undone and needs no copy, so the largest earlier file goes last.
    """
    sizes = {place: place.stat().st_size for place in drafts if place.exists()}
    order = sorted(drafts, key=lambda place: sizes.get(place, 0))
    earlier = {place: drafts[place].with_suffix(".old") for place in order[:-1] if place in sizes}
    done: list[Path] = []
    place = Path()
    try:
        for place, kept in earlier.items():
            shutil.copy2(place, kept)
        for place in order:
            drafts[place].replace(place)
            done.append(place)
    except BaseException as error:
        for written in done if done != order else ():
            if written in earlier:
                earlier.pop(written).replace(written)
            else:
                written.unlink()
        if isinstance(error, OSError):
            raise _refusal(place, error) from None
        raise
    finally:
        for kept in earlier.values():
            with contextlib.suppress(OSError):
                kept.unlink()


def _refusal(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{quoted(path, 70)} cannot be written: {error.strerror or error}.",
        "Free some space, close the file if it is open, or write elsewhere. Nothing was changed.",
    )
