"""Files of a git repository at a pinned commit. Nothing is checked out, built or run."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path


class FetchError(Exception):
    pass


@dataclass(frozen=True)
class Snapshot:
    """git finds a file through the commit's hash, so no other version can take its place."""

    clone: Path
    commit: str

    def read(self, path: str) -> bytes:
        return _git(self.clone, "cat-file", "blob", f"{self.commit}:{path}")


def local(pattern: str, repository: str, commit: str) -> Snapshot:
    """`pattern` is a folder of clones, or a clone's path with {owner} and {name} in it."""
    owner, name = repository.split("/")
    if "{name}" not in pattern:
        pattern += "/{name}"
    clone = Path(pattern.replace("{owner}", owner).replace("{name}", name))
    if not clone.is_dir():
        raise FetchError(f"There is no clone of {repository} at {clone}.")
    try:
        _git(clone, "cat-file", "-e", f"{commit}^{{commit}}")
    except FetchError:
        raise FetchError(f"{clone} lacks the commit {commit}. Fetch it there first.") from None
    return Snapshot(clone, commit)


def remote(url: str, commit: str, clone: Path) -> Snapshot:
    """Fetch the one commit without its files. git downloads each file when it is first read."""
    clone.mkdir(parents=True, exist_ok=True)
    _git(clone, "init", "--quiet", "--bare")
    _git(clone, "config", "remote.origin.url", url)
    _git(clone, "fetch", "--quiet", "--depth=1", "--filter=blob:none", "origin", commit)
    return Snapshot(clone, commit)


def _git(clone: Path, *words: str) -> bytes:
    # GitHub answers for a deleted repository by asking for a password.
    environment = os.environ | {"GIT_TERMINAL_PROMPT": "0"}
    done = subprocess.run(["git", "-C", clone, *words], capture_output=True, env=environment)
    if done.returncode:
        raise FetchError(f"git {words[0]} failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout
