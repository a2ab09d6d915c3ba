"""Workbooks and tables that people lay out by hand: read right, or refused with the option."""

import numpy as np
import pandas as pd
import pytest
from io_samples import cells, workbook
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

from peaknorm import InputError

NUMBERED = TRUTH.set_axis([f"M{n}" for n in range(1, 17)])
CHEM_IDS = TRUTH.set_axis([str(n * n * 977 + 35) for n in range(16)])
SCORES = np.random.default_rng(3).uniform(1, 9, (12, 40)).round(2)


def sheet(table):
    return cells(table.replace(",", "\t"))


def with_subtotals():
    one, other = TRUTH.iloc[:7], TRUTH.iloc[7:]
    totals = [part.sum().to_frame(f"Total of {n}").T for n, part in (("AA", one), ("PC", other))]
    return pd.concat([one, totals[0], other, totals[1]])


def with_statistics(mean, deviation):
    groups = (TRUTH.iloc[:, :6], TRUTH.iloc[:, 6:])
    parts = [g.assign(**{mean: g.mean(axis=1), deviation: g.std(axis=1)}) for g in groups]
    return pd.concat(parts, axis=1)


def stepped():
    return (
        line("", "", "file id", *INJECTIONS, "")
        + line("", "", "class no", *[521740] * 6, *[521747] * 6, "")
        + line("", "", "label", *(f"mouse {n}" for n in range(12)), "")
        + line("Substance", "quant mz", "KEGG", *[""] * 12, "average")
        + "".join(line(name, 73, "C1", *row, row.mean()) for name, row in TRUTH.iterrows())
    )


CLEAR = {
    "a unit before numbered features": text(NUMBERED.T, "SampleID", {"PISA(mm2)": WEIGHTS * 1e3}),
    "assays after numbered features": text(
        NUMBERED.T, "SampleID", after={"HbA1c": WEIGHTS, "CRP (mg/L)": WEIGHTS}
    ),
    "a score over numeric ids": under_header(text(CHEM_IDS, "sampleID"), line("DAS28", *WEIGHTS)),
    "statistics after each group": text(with_statistics("Mittelwert", "Stabw"), "Name"),
    "statistics under each group": text(with_statistics("Moyenne", "Ecart type").T, "Sample"),
    "a time among the features": text(
        TRUTH.T.iloc[:, :8].assign(**{"Days since onset": WEIGHTS}).join(TRUTH.T.iloc[:, 8:])
    ),
    "a count of peaks named like an injection": text(TRUTH, "Name", {"sample": [3, 12, 7, 9] * 4}),
    "subtotals": text(with_subtotals(), "Name"),
    "subtotals, turned": text(with_subtotals().T, "Sample"),
    "families beside their first member": text(
        TRUTH.set_axis(["acids", *[""] * 14, "sugars"]), "", {"What": COMPOUNDS}
    ),
    "a header in two steps": stepped(),
    "summaries of several quantities": text(
        TRUTH,
        "Name",
        {f"{what} ({how})": OTHER for what in ("Area", "Height") for how in ("min", "max", "med")},
    ),
    "scores after the injections": text(TRUTH, "Name", after={"mscore": OTHER, "tscore": OTHER}),
}


@pytest.mark.parametrize("layout", CLEAR)
def test_clear_evidence_is_read_with_no_option(load, layout):
    assert_truth(load(CLEAR[layout]))


def test_a_header_in_two_steps_names_and_describes_the_injections(load):
    study = load(stepped())
    assert (list(study.samples.index), list(study.features.index)) == (INJECTIONS, COMPOUNDS)
    assert study.samples["class no"].tolist() == ["521740"] * 6 + ["521747"] * 6


BLOCK = {"HR": WEIGHTS * 9, "SV": WEIGHTS, "Lactate": WEIGHTS, "ALT": WEIGHTS, "Cortisol": WEIGHTS}
UNCLEAR = {
    "a clinical block after": (text(TRUTH.T, "Sample", after=BLOCK), "value_columns", "B:Q"),
    "a clinical block before": (
        text(TRUTH.T, "Sample", {"Glucose": WEIGHTS, "Insulin": WEIGHTS}),
        "value_columns",
        "D:S",
    ),
    "a unit that no other has": (
        text(TRUTH.T, "Sample", after={"Cholesterol (mg/dL)": WEIGHTS}),
        "value_columns",
        "B:Q",
    ),
    "a unit of the body among concentrations": (
        text(TRUTH.T.add_suffix(" (uM)"), "Sample", {"Hip (cm)": WEIGHTS * 1e3}),
        "value_columns",
        "C:R",
    ),
    "a unit after an underscore": (
        text(TRUTH.T, "Sample", {"Tumor_mm3": WEIGHTS * 1e3}),
        "value_columns",
        "C:R",
    ),
    "a clinical row": (text(TRUTH, "Name") + line("eGFR", *WEIGHTS), "value_rows", "2:17"),
}


@pytest.mark.parametrize("layout", UNCLEAR)
def test_the_range_that_a_refusal_offers_settles_it(load, layout):
    table, option, offered = UNCLEAR[layout]
    with pytest.raises(InputError) as refusal:
        load(table)
    assert f"--{option.replace('_', '-')}, perhaps {offered}." in str(refusal.value)[:250]
    assert_truth(load(table, **{option: [offered]}))


@pytest.mark.parametrize("mark", ["{} (%)", "{}_sd", "{}/mg", "log2 {}", "{} error"])
def test_a_block_that_is_derived_from_the_values_is_refused(load, mark):
    table = text(TRUTH.join((TRUTH / 9).rename(columns=mark.format)), "Name")
    with pytest.raises(InputError, match=r"in blocks.*--value-columns"):
        load(table)
    assert_truth(load(table, value_columns=["B:M"]))


@pytest.mark.parametrize(
    ("frame", "name"), [(NUMBERED, "Q7b2"), (TRUTH, "Fibrosis"), (TRUTH, "Yield")]
)
def test_a_stranger_at_the_edge_is_refused(load, frame, name):
    table = text(frame.T, "Sample", {name: WEIGHTS * 1e3})
    with pytest.raises(InputError, match="--descriptor-columns"):
        load(table)
    assert_truth(load(table, descriptor_columns=["B"]))


@pytest.mark.parametrize("name", ["SBP", "Total DMA", "MAP"])
def test_a_compound_that_is_named_like_an_assay_or_a_total_is_read(load, name):
    assert_truth(load(text(TRUTH.rename(index={"lactate": name}).T, "Sample")))


@pytest.mark.parametrize("name", ["Uracil", "Indole", "Heme", "Ammonia", "Unknown", "Sugars"])
def test_a_compound_with_no_usual_ending_may_stand_at_the_edge(load, name):
    assert_truth(load(text(TRUTH.rename(index={"ADP": name}).T, "Sample")))


def test_tiny_features_that_are_named_like_the_others_are_read(load):
    frame = TRUTH.set_axis([f"vldl_{letter}" for letter in "abcdefghijklmnop"])
    frame = frame.mul([1e-12, *[1] * 15], axis=0)
    np.testing.assert_allclose(load(text(frame.T)).values, frame, rtol=1e-12)


def scaled(frame):
    return frame.div(frame.median(axis=1), axis=0)


def test_sample_in_the_corner_does_not_turn_scaled_features_with_numeric_ids(load):
    with pytest.raises(InputError, match="--layout"):
        load(text(scaled(CHEM_IDS), "sampleID"))


def test_numbered_individuals_in_the_rows_are_the_injections(load):
    mice = [f"Mouse {n}" for n in range(12)]
    assert list(load(text(scaled(ANONYMOUS).T.set_axis(mice))).samples.index) == mice


def test_a_very_wide_table_is_not_assumed_to_have_features_in_rows(load):
    wide = pd.DataFrame(np.hstack([SCORES, SCORES + 1]), INJECTIONS).add_prefix("v")
    with pytest.raises(InputError, match="--layout"):
        load(text(wide))


def test_a_list_of_compounds_is_no_matrix(load):
    table = text(TRUTH[[]], "Name", {"Formula": "CH4", "Pathway": "x", "logP": OTHER})
    with pytest.raises(InputError, match=r"only one column.*--value-columns"):
        load(table)
    assert load(table, value_columns=["logP"]).values.shape == (16, 1)
    assert load(text(TRUTH[["A1"]], "Name", {"mz": OTHER, "rt": OTHER})).values.shape == (16, 1)


def test_a_subtotal_that_no_longer_adds_up_goes_with_the_others(load):
    parts = [TRUTH.iloc[start : start + 4] for start in range(0, 16, 4)]
    totals = [part.sum().to_frame(f"Total of {n}").T for n, part in zip("wxyz", parts, strict=True)]
    totals[2] *= 1.1
    rows = [frame for pair in zip(parts, totals, strict=True) for frame in pair]
    assert_truth(load(text(pd.concat(rows), "Name")))


def test_an_unknown_descriptor_among_many_before_few_injections_is_refused(load):
    noise = pd.DataFrame(SCORES[:, :16].T[:, :3] * 1e4, COMPOUNDS, ["S1", "S2", "S3"])
    about = {"selectivity": OTHER / 10, "goodness_fitting": OTHER, "detection_counts": OTHER}
    # Eight features are too few to show whether a column follows the injections.
    short = "".join(text(noise, "Name", about).splitlines(keepends=True)[:9])
    with pytest.raises(InputError, match=r"'selectivity'.*--descriptor-columns"):
        load(short, layout="features-in-rows")


def test_a_table_of_zeros_is_refused(load):
    with pytest.raises(InputError, match="no value other than zero"):
        load(text(TRUTH * 0, "Name"))


CLINICAL = text(pd.DataFrame(SCORES, INJECTIONS).add_prefix("q"), "Sample")
ASSIGNMENTS = {"database_identifier": "x", "chemical_formula": "CH4", "smiles": "C", "inchi": "i"}
ASSIGNMENTS |= {"metabolite_identification": COMPOUNDS, "Perc_missing": 0}
BOOKS = {
    "compounds under a format's headings": {
        "Peak": text(NUMBERED[[]], "Name", ASSIGNMENTS),
        "Data": text(NUMBERED.T, "SampleID"),
    },
    "a fuller sheet about the samples": {"Sample Meta Data": CLINICAL, "Data": text(TRUTH)},
    "normalised values first": {"Normalised": text(TRUTH / 7), "Areas": text(TRUTH)},
    "raw values last": {"Sheet1": text(TRUTH / 7), "Raw data": text(TRUTH)},
}


@pytest.mark.parametrize("book", BOOKS)
def test_the_sheet_of_the_matrix_is_found(load, book):
    assert_truth(load(workbook(**{title: sheet(table) for title, table in BOOKS[book].items()})))


def test_sheets_that_nothing_decides_between_are_refused(load):
    book = workbook(One=sheet(CLINICAL), Two=sheet(text(TRUTH, before={"g": GROUPS + GROUPS[:4]})))
    with pytest.raises(InputError, match="--sheet: 'One', 'Two'"):
        load(book)
    assert_truth(load(book, sheet="Two"))
