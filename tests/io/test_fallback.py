"""A table that no named reader takes is read right, or refused with the option that settles it."""

import csv
import json
import re

import numpy as np
import pandas as pd
import pytest
from plain_samples import (
    ANONYMOUS,
    COMPOUNDS,
    GROUPS,
    INJECTIONS,
    OTHER,
    TRUTH,
    WEIGHTS,
    assert_truth,
    line,
    text,
    under_header,
)
from support import ROOT

import peaknorm
from peaknorm import InputError

EXPORTS = ROOT.parent / "shared" / "exports"


def long(**more):
    rows = TRUTH.rename_axis("what").reset_index().melt("what", var_name="who", value_name="x")
    return rows.assign(**more)


SIDE_BY_SIDE = pd.concat([TRUTH, TRUTH / 7], axis=1)
CLEAR = {
    "empty corner, samples in rows": text(TRUTH.T),
    "only the levels show the way up": text(ANONYMOUS.T),
    "the corner names the header": text(ANONYMOUS, "Sample"),
    "the corner names the header, turned": text(TRUTH.T, "Metabolite"),
    "row counter": TRUTH.T.rename_axis("SampleID").reset_index().rename_axis("Idx").to_csv(),
    "numeric descriptors": text(
        TRUTH.T,
        "Code",
        {"Diet": GROUPS, "Biological_Replicates": [1, 2, 3] * 4, "Age (years)": WEIGHTS},
    ),
    "descriptors after the features": text(TRUTH.T, "id", after={"Protein (mg/ml)": WEIGHTS}),
    "an unknown descriptor before the class": text(TRUTH.T, "id", {"HOMA": WEIGHTS, "g": GROUPS}),
    "group codes": text(TRUTH.T, "id", {"g": GROUPS, "T2D": [0, 1] * 6}),
    "a group before the ids": text(TRUTH.T.set_axis(GROUPS), "Arm", {"Tube": INJECTIONS}),
    "summaries after the injections": text(
        TRUTH,
        "Name",
        after={"Mean 24h": TRUTH.iloc[:, :6].mean(axis=1), "SD 24h": OTHER, "log2FC": OTHER},
    ),
    "means named after their groups": text(
        TRUTH, after={"A": TRUTH.iloc[:, :6].mean(axis=1), "B": TRUTH.iloc[:, 6:].mean(axis=1)}
    ),
    "ratios of groups": text(TRUTH, after={"Sample/Blank": OTHER, "KO vs WT": OTHER}),
    "a replicate and numbered factors": text(
        TRUTH.T,
        "id",
        {
            "Technical replicate": [1, 2] * 6,
            "Factor1": WEIGHTS,
            "Factor2": WEIGHTS,
            "Factor3": WEIGHTS,
        },
    ),
    "an unnamed summary": text(TRUTH, "Name", after={"All": TRUTH.sum(axis=1).round(2)}),
    "descriptors of a picker": text(
        TRUTH, "id", {"rtime": OTHER, "snr": OTHER, "MaxIntensity": TRUTH.max(axis=1)}
    ),
    "an empty descriptor": text(TRUTH, "id", {"auto MS2 verify": np.nan}),
    "rows over the injections": line("Class", *GROUPS) + line("Batch", *[1, 2] * 6) + text(TRUTH),
    "a weight under the header": under_header(text(TRUTH), line("Tissue weight (mg)", *WEIGHTS)),
    "title and merged groups": "Liver study\n" + line("", "lean", *[""] * 5, "obese") + text(TRUTH),
    "replicates under their groups": line("", "lean", *[""] * 5, "obese", *[""] * 5)
    + text(TRUTH.set_axis([f"rep{n}" for n in range(1, 7)] * 2, axis=1)),
    "replicates that share a name": text(TRUTH.set_axis(GROUPS, axis=1), "Compound"),
    "units and limits": under_header(
        text(TRUTH.T, "Sample"), line("Unit", *["uM"] * 16), line("LOD", *OTHER)
    ),
    "summaries under the samples": text(TRUTH.T, "Sample")
    + line("Mean", *TRUTH.mean(axis=1))
    + line("SD", *TRUTH.std(axis=1))
    + line("CV (%)", *OTHER),
    "totals with no label": text(TRUTH, "Name") + line("", *TRUTH.sum()),
    "a section and a footnote": under_header(text(TRUTH, "Name"), line("Amino acids", *[""] * 12))
    + line("* measured twice", *[""] * 12),
}


@pytest.mark.parametrize("layout", CLEAR)
def test_clear_evidence_is_read_with_no_option(load, layout):
    assert_truth(load(CLEAR[layout], file_format="table"))


# The table, what the refusal calls it, and the options that settle it.
UNCLEAR = {
    "the same names twice": (text(SIDE_BY_SIDE), "in blocks", {"value_columns": ["B:M"]}),
    "the same names, numbered by R": (
        text(pd.concat([TRUTH, (TRUTH / 7).add_suffix(".1")], axis=1)),
        "in blocks",
        {"value_columns": ["A1:B6"]},
    ),
    "a quantity in each heading": (
        text(
            TRUTH.add_prefix("Area[").add_suffix("]").join(TRUTH.add_prefix("RT[").add_suffix("]"))
        ),
        "in blocks",
        {"value_columns": ["Area[*"]},
    ),
    "quantities of each compound": (
        text(TRUTH.T.add_suffix(" area").join(TRUTH.T.add_suffix(" conc")), "Sample"),
        "in blocks",
        {"value_columns": ["* area"]},
    ),
    "quantities over the header": (
        line("", "Raw area", *[""] * 11, "Normalised area", *[""] * 11) + text(SIDE_BY_SIDE),
        "second header",
        {"value_columns": ["2:13"]},
    ),
    "averages marked above": (
        line("", *[""] * 12, "Average", "Average")
        + text(TRUTH, after={"A": TRUTH["A1"] * 1.1, "B": TRUTH["B1"] * 1.1}),
        "second header",
        {"value_columns": ["B:M"]},
    ),
    "headings of descriptors under the header": (
        under_header(
            text(TRUTH, before={"": ["x"] * 16}), line("BIOCHEMICAL", "PATHWAY", *[""] * 12)
        ),
        "second header",
        {"descriptor_rows": ["2"]},
    ),
    "one table under another": (
        text(TRUTH, "Name") + "\n" + text(TRUTH / 7, "Name"),
        "stacked blocks",
        {"value_rows": ["2:17"]},
    ),
    "a second batch under the first": (
        text(TRUTH) + text(TRUTH.rename(columns=lambda name: name + "0")),
        "stacked blocks",
        {"value_rows": ["2:17"]},
    ),
    "blocks under titles": (
        text(TRUTH) + line("scaled", *[""] * 12) + (TRUTH / 7).to_csv(header=False),
        "stacked blocks",
        {"value_rows": [":17"]},
    ),
    "ids that come round again": (
        text(pd.concat([TRUTH, TRUTH / 7]), "Name", {"Organ": ["liver"] * 16 + ["gut"] * 16}),
        "repeat in a pattern",
        {"value_rows": ["2:17"]},
    ),
    "a row for each quantity": (
        text(pd.concat([TRUTH.T, TRUTH.T / 7]), "Sample", {"What": ["Area"] * 12 + ["RT"] * 12}),
        "several quantities",
        {"value_rows": ["2:13"]},
    ),
    "a column far below the features": (
        text((TRUTH.T), "Sample", {"Ktrans": WEIGHTS / 1000}),
        "columns unlike its features",
        {"descriptor_columns": ["Ktrans"]},
    ),
    "a named column before numbered features": (
        text(ANONYMOUS.T, "Sample", {"Ktrans": WEIGHTS * 1000}),
        "columns unlike its features",
        {"descriptor_columns": ["B"]},
    ),
    "a numbered column unlike the injections": (
        text(TRUTH, "Name", after={"PC1": OTHER}),
        "columns unlike its injections",
        {"descriptor_columns": ["PC?"]},
    ),
    "a row of limits with no id": (
        under_header(text(TRUTH.T, "Sample", {"g": GROUPS}), line("", "cutoff", *TRUTH["A1"] / 9)),
        "rows unlike its injections",
        {"descriptor_rows": ["2"]},
    ),
}


@pytest.mark.parametrize("layout", UNCLEAR)
def test_a_refusal_names_the_layout_and_the_option_that_settles_it(load, layout):
    table, cause, options = UNCLEAR[layout]
    with pytest.raises(InputError, match=cause) as refusal:
        load(table, file_format="table")
    assert all("--" + name.replace("_", "-") in str(refusal.value)[:250] for name in options)
    assert_truth(load(table, file_format="table", **options))


@pytest.mark.parametrize(
    "rows",
    [
        long(),
        long(RT=1.5, Height=7.5).rename(columns={"x": "Area"}),
        long(dose=2.5, odd=3.5).rename(columns={"who": "Sample", "what": "Compound"}),
        long().assign(who=lambda rows: rows["who"].map(INJECTIONS.index)),
    ],
)
@pytest.mark.parametrize("counter", [False, True])
def test_a_long_table_is_named_as_one(load, rows, counter):
    with pytest.raises(InputError, match=r"long table.*--injection-column, --feature-column"):
        load(rows.to_csv(index=counter), file_format="table")


def test_columns_that_are_all_headed_area_take_their_names_from_above(load):
    turned = TRUTH.T
    pairs = pd.concat(
        [part for name in COMPOUNDS for part in (turned[name], turned[name] * 0 + 2.5)], axis=1
    )
    above = line("", *(cell for name in COMPOUNDS for cell in (name, "")))
    table = above + text(pairs.set_axis(["Area", "RT"] * 16, axis=1), "Name")
    with pytest.raises(InputError, match="--value-columns"):
        load(table, file_format="table")
    study = load(table, file_format="table", value_columns=["Area"])
    assert_truth(study)
    assert list(study.features.index) == COMPOUNDS


def test_the_options_for_a_long_table_read_it(load):
    study = load(
        long().to_csv(index=False), injection_column="who", feature_column="what", quantity="x"
    )
    assert_truth(study)


def test_one_injections_peak_list_is_no_matrix(load):
    peaks = TRUTH.iloc[:, :3].set_axis(["Area", "Noise", "Symmetry"], axis=1)
    with pytest.raises(InputError, match="list of peaks"):
        load(text(peaks, "Compound"), file_format="table")


def test_features_whose_ids_repeat_are_read_once_the_id_column_is_given(load):
    study = load(UNCLEAR["ids that come round again"][0], file_format="table", id_column="Name")
    assert study.values.shape == (32, 12)


def test_the_header_and_the_ids_can_be_given(load):
    table = (
        line("made", 1.5, 2.5, *OTHER[:11])
        + "\n"
        + text(TRUTH, "a", {"b": list("abcdefghijklmnop")})
    )
    study = load(table, header_row=3, id_column="b")
    assert_truth(study)
    assert list(study.features.index[:2]) == ["a", "b"]


def test_given_values_beat_every_guess(load):
    study = load(text(TRUTH.T, "Sample", {"Age": WEIGHTS}), value_columns=["2:"])
    assert list(study.features.index) == ["Age", *COMPOUNDS]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"value_columns": ["A7"]}, "has no column 'A7' for --value-columns"),
        ({"descriptor_rows": ["99"]}, "has no row '99' for --descriptor-rows"),
        ({"id_column": "A?"}, "fits 6 columns"),
        ({"header_row": 40}, "Row 40"),
        ({"value_columns": ["A1"], "descriptor_columns": ["A*"]}, "are among the --descriptor"),
    ],
)
def test_an_option_that_fits_nothing_is_refused(load, options, cause):
    with pytest.raises(InputError, match=cause):
        load(text(TRUTH), **options)


def with_blanks(frame):
    noise = np.random.default_rng(2).lognormal(3, 1, (16, 2))
    return frame.assign(A1=noise[:, 0], B5=0.0, B6=np.nan).assign(Water=noise[:, 1])


ORDINARY = {
    "blanks and failed injections": with_blanks(TRUTH),
    "logged": np.log2(TRUTH),
    "centred": np.log2(TRUTH).sub(np.log2(TRUTH).mean(axis=1), axis=0),
    "scaled to a median of 1": TRUTH.div(TRUTH.median(axis=1), axis=0),
    "never detected": TRUTH.mul([np.nan, *[1] * 14, np.nan], axis=0),
    "injections with words for names": TRUTH.iloc[:, :4].set_axis(
        ["Parent", "liver", "kidney", "High energy"], axis=1
    ),
    "recurring QCs": TRUTH.set_axis(
        ["QC", "a", "b", "Blank", "QC", "c", "d", "Blank", "QC", "e", "f", "g"], axis=1
    ),
}


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("kind", ORDINARY)
def test_an_ordinary_table_needs_no_option(load, kind, turned):
    frame = ORDINARY[kind]
    study = load(text(frame.T if turned else frame), file_format="table")
    np.testing.assert_allclose(study.values, frame.to_numpy(), rtol=1e-12)


def test_scaled_features_are_not_turned_by_the_dilution_of_their_samples(load):
    diluted = ANONYMOUS * np.geomspace(0.1, 10, 12)
    study = load(text(diluted.div(diluted.median(axis=1), axis=0)))
    assert list(study.samples.index) == INJECTIONS
    assert "--layout samples-in-rows" in study.warnings[0]


def test_a_corner_that_the_values_contradict_decides_nothing(load):
    with pytest.raises(InputError, match="--layout"):
        load(text(np.log2(ANONYMOUS), "Sample"))


def test_a_weight_in_the_table_describes_the_samples():
    path = ROOT / "tests" / "cases" / "weight-in-table" / "table.csv"
    study = peaknorm.read(path)
    assert list(study.features.index) == [f"F{n}" for n in range(1, 7)]
    divided = peaknorm.normalize(study, "by-column", column="Tissue weight (mg)").matrix
    # F1 is 3.85 in 50.4 mg, and 2.59 in 35.8 mg.
    assert divided.loc["F1", "S02"] / divided.loc["F1", "S03"] == pytest.approx(
        (3.85 / 50.4) / (2.59 / 35.8)
    )


def recorded_readings():
    """The features, injections and sum of each public export."""
    if not EXPORTS.is_dir():
        return {}
    first = json.loads((EXPORTS / "expected.json").read_text())
    more = csv.DictReader(
        (EXPORTS / "more" / "expected.tsv").read_text().splitlines(), delimiter="\t"
    )
    return {
        name: (facts["n_features"], facts["n_samples"], facts["sum_finite"])
        for name, facts in first.items()
        if not name.startswith("_")
    } | {
        f"more/{row['file']}": (int(row["features"]), int(row["injections"]), float(row["sum"]))
        for row in more
    }


READINGS = recorded_readings()


@pytest.mark.parametrize("name", READINGS)
def test_without_its_own_reader_an_export_is_read_right_or_refused(shared, name):
    *shape, total = READINGS[name]
    try:
        study = peaknorm.read(EXPORTS / name, file_format="table")
    except InputError as error:
        refusal = str(error)
    else:
        assert list(study.values.shape) == shape
        assert np.nansum(study.values) == pytest.approx(total, rel=1e-8)
        return
    assert not re.search("w4m|metaboanalyst|stattarget|noreva|handmade", name)
    assert re.search("--(value|descriptor|header|injection)-|--layout", refusal[:250])


def test_the_same_raw_files_under_several_labels_are_refused(tmp_path):
    names = [f"{label}:run_{n}.raw" for label in ("PREC", "FRAG1") for n in range(3)]
    rows = [f"PC {30 + n}:1," + ",".join([str(10.5**n)] * 6) for n in range(1, 7)]
    path = tmp_path / "blocks.csv"
    path.write_text("\n".join(["NAME," + ",".join(names), *rows]) + "\n")
    with pytest.raises(peaknorm.InputError, match="repeats its headings in blocks"):
        peaknorm.read(path)
    assert peaknorm.read(path, value_columns=["PREC*"]).matrix.shape == (6, 3)
