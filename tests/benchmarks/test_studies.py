import os
import subprocess

import pandas as pd
import pytest
from studies import SOURCES, TABLES, checksum, repositories, study_folder
from support import ROOT


@pytest.fixture
def origin(tmp_path, monkeypatch):
    """A repository whose data changed after the pinned commit. Gives its folder and that commit."""
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    place = tmp_path / "lab" / "study"
    place.mkdir(parents=True)

    def git(*words):
        who = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
        return subprocess.check_output(["git", "-C", place, *who, *words], text=True).strip()

    git("init", "--quiet")
    git("config", "uploadpack.allowFilter", "true")
    for content in ("pinned", "later"):
        (place / "peak areas.csv").write_text(content)
        git("add", ".")
        git("commit", "--quiet", "--message", content)
    return place, git("rev-parse", "HEAD~")


def test_a_download_gives_the_pinned_file_and_checks_nothing_out(origin, tmp_path):
    place, commit = origin
    source = repositories.remote(place.as_uri(), commit, tmp_path / "clone")
    assert source.read("peak areas.csv") == b"pinned"
    assert not list((tmp_path / "clone").rglob("*.csv"))


@pytest.mark.parametrize("pattern", ["lab", "{owner}/{name}"])
def test_a_local_clone_gives_the_pinned_file(origin, tmp_path, pattern):
    source = repositories.local(f"{tmp_path}/{pattern}", "lab/study", origin[1])
    assert source.read("peak areas.csv") == b"pinned"


def test_what_is_missing_is_named(origin, tmp_path):
    with pytest.raises(repositories.FetchError, match="no clone of lab/other"):
        repositories.local(f"{tmp_path}/lab", "lab/other", origin[1])
    with pytest.raises(repositories.FetchError, match="lacks the commit 1111"):
        repositories.local(f"{tmp_path}/lab", "lab/study", "1" * 40)
    with pytest.raises(SystemExit, match="make benchmark-data"):
        study_folder(tmp_path, "lipids")


@pytest.mark.parametrize("name", SOURCES)
def test_every_study_is_pinned_and_credited(name):
    source = SOURCES[name]
    assert all(source.values())
    assert len(source["commit"]) == 40
    lines = (ROOT / "docs" / "data.md").read_text("utf-8").splitlines()
    assert any(line.startswith(f"| {name} |") and source["repository"] in line for line in lines)


@pytest.mark.parametrize("name", SOURCES)
def test_a_fetched_study_is_the_one_that_the_peers_were_scored_on(shared, name):
    fetched = ROOT / "benchmarks" / "data" / name
    if not fetched.is_dir():
        pytest.skip("needs `make benchmark-data`")
    if checksum(fetched) == checksum(shared / "data" / name):
        return
    for table in TABLES:  # 148000000 may be written as 1.48e+08
        ours, theirs = (
            pd.read_csv(place / f"{table}.tsv", sep="\t")
            for place in (fetched, shared / "data" / name)
        )
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True)
