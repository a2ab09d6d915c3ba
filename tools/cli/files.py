"""The options by which a command takes a study and says where its result goes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar

import click

from peaknorm.errors import InputError
from peaknorm.manifests.parameters import read_options, write_options
from peaknorm.messages import Messages
from peaknorm.tools.cli.options import click_option

if TYPE_CHECKING:
    from peaknorm.data.study import Study

Command = TypeVar("Command", bound=Callable[..., Any])

_INPUTS = {
    "samples": "The sample table, if it is a separate file.",
    "features": "The feature table, if it is a separate file.",
    "provenance": "The provenance.json of the step before, if STUDY is not its folder.",
}
_OUTPUTS = ("matrix", "samples", "features", "provenance")
_PLACE = "place_of_"


def _path_option(*names: str, text: str, metavar: str = "FILE") -> Callable[[Command], Command]:
    return click.option(*names, type=click.Path(path_type=Path), metavar=metavar, help=text)


def _decorated(command: Command, decorators: list[Any]) -> Command:
    for decorator in reversed(decorators):
        command = decorator(command)
    return command


def study_options(command: Command) -> Command:
    """Add STUDY, the files that go with it, and the options of reading."""
    return click.argument("study", type=click.Path(path_type=Path))(file_options(command))


def file_options(command: Command) -> Command:
    """`study_options` for a command that has another name for STUDY."""
    return _decorated(
        command,
        [
            *(_path_option(f"--{name}", text=text) for name, text in _INPUTS.items()),
            *map(click_option, read_options()),
        ],
    )


def load_study(values: dict[str, Any]) -> Study:
    """Read the study, and take what `study_options` added out of `values`."""
    from peaknorm.io import read

    names = [*_INPUTS, *(option.name for option in read_options())]
    given = {name: values.pop(name, None) for name in names}
    return read(values.pop("study"), **given)


def output_options(tables: Iterable[str] = ()) -> Callable[[Command], Command]:
    """Add -o, an option for each output file, and the options of writing."""
    decorators = [
        _path_option("-o", "--out", text="The folder for the results.", metavar="DIR"),
        *(
            _path_option(
                f"--out-{name.replace('_', '-')}",
                _PLACE + name,
                text=f"Write the {name.replace('_', ' ')} here instead.",
            )
            for name in (*_OUTPUTS, *tables)
        ),
        *map(click_option, write_options()),
    ]
    return lambda command: _decorated(command, decorators)


@dataclass(frozen=True)
class Destination:
    folder: Path | None
    paths: Mapping[str, Path]
    options: Mapping[str, Any]

    @classmethod
    def from_options(cls, values: dict[str, Any]) -> Self:
        """Take what `output_options` added out of `values`."""
        folder = values.pop("out", None)
        places = {key: values.pop(key) for key in list(values) if key.startswith(_PLACE)}
        paths = {key.removeprefix(_PLACE): Path(path) for key, path in places.items() if path}
        if folder is None and not paths:
            raise InputError("There is nowhere to write the result.", "Give -o DIR.")
        options = {option.name: values.pop(option.name, None) for option in write_options()}
        return cls(None if folder is None else Path(folder), paths, options)

    def check(
        self, study: Study, protect: Iterable[Path] = (), extra: Iterable[str | Path] = ()
    ) -> None:
        """Refuse a bad destination before any long work."""
        from peaknorm.io import check_destination

        check_destination(
            study, self.folder, paths=self.paths, extra=extra, protect=protect, **self.options
        )

    def advice(self, study: Study) -> list[str]:
        """What `write` will say of the study's names, for a report that is made before."""
        from peaknorm.io.writers.names import warn_of_unsafe

        said = Messages()
        if self.options["output_format"] in (None, "w4m") and not self.options["safe_names"]:
            warn_of_unsafe(study, said)
        return said.warnings

    def write(
        self, study: Study, extra: Mapping[Any, bytes] = {}, protect: Iterable[Path] = ()
    ) -> Messages:
        """In `extra`, a str is a name inside the folder and a Path is a place of its own."""
        from peaknorm.io import write

        return write(
            study, self.folder, paths=self.paths, extra=extra, protect=protect, **self.options
        )
