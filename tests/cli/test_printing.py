"""Routine output is short, hides no guess, and --verbose has the rest."""

import json

import pytest
from support import EXAMPLE

import peaknorm


@pytest.fixture(scope="module")
def small():
    return peaknorm.simulate(n_features=12, n_standards=3, samples_per_batch=12, pool_every=2)


def columns_used(done):
    assert done.exit_code == 0, done.stderr
    return [line for line in done.stdout.splitlines() if line.startswith("Columns used")]


def test_a_run_prints_what_was_read_the_roles_and_the_place(cli, tmp_path):
    done = cli("run", "qc-ratio", EXAMPLE, "-o", tmp_path)
    read, ends, roles, place = done.stdout.splitlines()
    assert "80 features x 138 injections" in read
    assert "'inj001' to 'inj138'" in ends
    assert all(words in roles for words in ("'sampleType' (27 ", "'batch' (3 batches)"))
    assert str(tmp_path) in place
    assert "--verbose" in place


@pytest.mark.parametrize("flag", ["-v", "--verbose"])
def test_verbose_prints_every_note_and_the_provenance_keeps_them_anyway(cli, tmp_path, flag):
    routine = cli("run", "qc-ratio", EXAMPLE, "-o", tmp_path / "a").stdout.splitlines()
    verbose = cli("run", "qc-ratio", EXAMPLE, "-o", tmp_path / "b", flag).stdout.splitlines()
    (step,) = json.loads((tmp_path / "a" / "provenance.json").read_text())["steps"]
    assert verbose[:-1] == step["notes"]
    assert len(routine) < len(verbose)


@pytest.mark.parametrize(
    ("more", "time"),
    [((), "4 time points"), (("--design", "visit"), "4 time points, as a quantity")],
)
def test_subject_and_time_are_among_the_columns_used(cli, small, tmp_path, more, time):
    study = small.select(injections=small.samples["sampleType"] == "sample")
    places = range(len(study.samples))
    study.samples = study.samples.drop(columns="specimen").assign(
        patient=[f"P{n % 9}" for n in places], visit=[n // 9 % 4 for n in places]
    )
    study.write(tmp_path / "study")
    both = (tmp_path / "study", tmp_path / "study")
    flags = ("--subject", "patient", "--time", "visit", *more)
    (line,) = columns_used(cli("evaluate", *both, "-o", tmp_path / "out", *flags))
    assert "'patient' (9 subjects)" in line
    assert f"'visit' ({time})" in line
    assert line.count("'visit'") == 1


def test_no_guess_of_reading_is_hidden(cli, tmp_path):
    rows = [f"S{n},{'ab'[n % 2]},{n + 20},{n + 100},{n * 7 + 900},{n + 5000}" for n in range(1, 9)]
    rows[2] = "S3,b,23,<LOD,921,5003"
    table = tmp_path / "table.csv"
    table.write_text("\n".join(["Sample,class,age,alanine,glycine,serine", *rows]))
    notes = peaknorm.read(table).notes
    assert all(any(word in note for note in notes) for word in ("in rows", "<LOD"))
    done = cli("run", "total", table, "-o", tmp_path / "out")
    assert set(notes) <= set(done.stdout.splitlines())


def test_a_recipe_has_one_line_of_roles_and_says_what_it_dropped(cli, tmp_path):
    steps = [
        {"method": "filter", "parameters": {"drop_injections": ["inj010"]}},
        {"method": "qc-ratio"},
    ]
    (tmp_path / "r.yaml").write_text(json.dumps({"format_version": 1, "steps": steps}))
    done = cli("recipe", tmp_path / "r.yaml", EXAMPLE, "-o", tmp_path / "out")
    (line,) = columns_used(done)
    assert line.count("'sampleType'") == 1
    assert "'inj010'" in done.stdout


@pytest.mark.parametrize("command", ["auto", "process"])
def test_choosing_names_the_columns_of_the_input(cli, small, tmp_path, command):
    small.write(tmp_path / "study")
    options = ["--design", "class", "--skip", "serrf", "--skip", "gp-drift", "--jobs", 1]
    done = cli(command, tmp_path / "study", "--out-matrix", tmp_path / "m.tsv", *options)
    (line,) = columns_used(done)
    assert "36 samples" in line
    assert "'class' (2 groups)" in line
    assert done.stdout.splitlines()[3] == ""  # the verdict comes next


def test_assays_that_differ_each_have_their_roles(cli, small, tmp_path):
    other = small.select(injections=small.samples["batch"] != "B3")
    peaknorm.merge({"pos": small, "neg": other}, kind="assays").write(tmp_path / "both")
    lines = columns_used(cli("run", "qc-ratio", tmp_path / "both", "-o", tmp_path / "out"))
    assert any("in pos" in line and "3 batches" in line for line in lines)
    assert any("in neg" in line and "2 batches" in line for line in lines)


def test_advice_on_names_is_a_warning_only_in_convert(cli, small, tmp_path):
    names = {small.features.index[0]: "5'-AMP"}
    matrix, features = (t.rename(index=names) for t in (small.matrix, small.features))
    peaknorm.Study(matrix, small.samples, features).write(tmp_path / "in", output_format="parquet")
    assert "--safe-names" in cli("convert", tmp_path / "in", "-o", tmp_path / "a").stderr
    assert "--safe-names" not in cli("run", "pqn", tmp_path / "in", "-o", tmp_path / "b").output
    verbose = cli("run", "pqn", tmp_path / "in", "-o", tmp_path / "c", "-v")
    assert "--safe-names" in verbose.stdout
    assert "--safe-names" not in verbose.stderr
