"""`peaknorm compile`."""

import logging
import os
from importlib import resources
from pathlib import Path

import click

import peaknorm
from peaknorm import InputError, PeaknormError
from peaknorm.manifests import Manifest, installed
from peaknorm.messages import Messages, counted, quoted
from peaknorm.tools.cli.printing import show


@click.command("compile")
@click.argument("methods", nargs=-1)
def command(methods: tuple[str, ...]) -> None:
    """Compile the methods once, for everybody who uses this installation.

    It runs the example of each of METHODS, or of every installed method, and keeps the machine code
    in the installation. Jobs that cannot write there, such as Galaxy's, then need not compile.

    Run it after each upgrade or new plugin. The code is for this computer's kind of processor: on
    a cluster, run it on one node of each kind, one after the other.
    """
    registry, folder = installed(), Path(peaknorm.__file__).parent
    chosen = list(map(registry.method, methods or registry.methods))
    if not os.access(folder, os.W_OK):
        raise InputError(
            f"You cannot write to the installation in {quoted(folder, 120)}.",
            "Run this as the user who installed peaknorm.",
        )
    # Before numba is imported, which would put the code there instead.
    os.environ.pop("NUMBA_CACHE_DIR", None)
    logging.getLogger("peaknorm").setLevel(logging.ERROR)  # the notice that it is compiling
    study = peaknorm.read(str(resources.files("peaknorm").joinpath("example")))
    said, done = Messages(warnings=list(map(str, registry.failures))), 0
    for method in chosen:
        try:
            _run_example(method, study)
            done += 1
        except PeaknormError as error:
            said.warn(f"{method.id} was not compiled, since its example failed: {error}")
    said.note(f"Ran {counted(done, 'method')}, and kept their machine code for this processor.")
    show(said)


def _run_example(method: Manifest, study: "peaknorm.Study") -> None:
    result = peaknorm.normalize(study, method.id, **method.example)
    if result.model:
        peaknorm.apply(result.model, study)
