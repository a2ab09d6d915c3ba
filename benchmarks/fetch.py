"""Fetch the public studies from pinned commits, and convert them to W4M tables.

    make benchmark-data

Only data files are read. studies/sources.tsv has each study's credit, licence and caveats, and the
checksum of the tables that our results come from. Needs git and requirements.txt.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from studies import SCORED, SOURCES, add_data_option, checksum, repositories, scored, unscored


def fetch(name: str, folder: Path, clones: str | None) -> None:
    repository, commit = SOURCES[name]["repository"], SOURCES[name]["commit"]
    convert = getattr(scored if name in SCORED else unscored, name)
    with tempfile.TemporaryDirectory() as scratch:
        if clones:
            source = repositories.local(clones, repository, commit)
        else:
            source = repositories.remote(f"https://github.com/{repository}", commit, Path(scratch))
        convert(source).write(folder)


def is_as_recorded(name: str, folder: Path) -> bool:
    try:
        return checksum(folder) == SOURCES[name]["checksum"]
    except FileNotFoundError:
        return False


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--studies", nargs="+", choices=SOURCES, default=SOURCES, metavar="NAME")
    parser.add_argument(
        "--clones",
        metavar="DIR",
        help="read local clones, not GitHub: their folder, or a path with {owner} and {name} in it",
    )
    add_data_option(parser)
    options = parser.parse_args()
    failed = []
    for name in options.studies:
        folder = options.data / name
        if is_as_recorded(name, folder):
            print(f"{name}: already there")
            continue
        try:
            fetch(name, folder, options.clones)
        except repositories.FetchError as error:
            print(f"{name}: {error}", file=sys.stderr)
            failed.append(name)
            continue
        if is_as_recorded(name, folder):
            print(f"{name}: converted, and its checksum is right", flush=True)
        else:
            # No failure: another processor can round the last digit of 2^x the other way.
            print(f"{name}: converted, but NOT to the bytes that we scored", file=sys.stderr)
    if failed:
        raise SystemExit(f"Not fetched: {', '.join(failed)}.")


if __name__ == "__main__":
    main()
