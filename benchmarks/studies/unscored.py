"""Convert the studies that lack a run order or study samples, which the referee needs."""

import numpy as np
import pandas as pd

from studies.readers import expression_matrix, rda
from studies.repositories import Snapshot
from studies.w4m import Tables, chained, numbered, tidied, whole


def biodiva(source: Snapshot) -> Tables:
    study = rda(source, "data/ThreeBatchData.rda")
    rows, filled = study["meta"], study["PTfill"]
    mz_rt = pd.Series(filled.dim_1.values).str.extract(r"RP([\d.]+)@([\d.]+)").astype(float)
    kind = np.where(rows.grp == "QC", "pool", "sample")
    features = {"mz": mz_rt[0], "rt": mz_rt[1]}
    return tidied(filled, kind, chained(rows.inj, rows.batch), rows.batch, "LTR", None, features)


def mix(source: Snapshot) -> Tables:
    study = rda(source, "data/mix.rda")["mix"]
    rows, compounds = study.phenoData.data, study.featureData.data
    # The source's `runorder` has three values, which are the batches.
    samples = {"sampleType": "sample", "batch": rows.runorder, "class": rows.type}
    features = {
        "name": compounds.synonym,
        "retentionIndex": compounds.RI,
        "internalStandard": (compounds.tag == "IS").astype(int),
    }
    values = expression_matrix(source, "data/mix.rda").T
    return whole(values, rows.index, samples, [f"X{i}" for i in compounds.index], features)


def multisite(source: Snapshot) -> Tables:
    table = rda(source, "data/UV.RData")["UV"]
    rows, logs = table.iloc[:, :3].astype(str), table.iloc[:, 3:]
    samples = {
        "sampleType": "sample",
        "class": rows.group,
        "instrument": rows.instrument,
        "temperature": rows.temperature,
        "batch": rows.instrument + "_" + rows.temperature,
    }
    # The package's examples take as negative controls the features that follow the standard best.
    correlation = logs.corrwith(logs.IS)
    features = {
        "internalStandard": (logs.columns == "IS").astype(int),
        "control": (correlation > round(correlation.quantile(0.7), 2)).astype(int),
        "trueFoldChange": logs.columns.str.extract(r"m_g(\d)_")[0].fillna("1"),
    }
    return whole(np.exp(logs), rows.index, samples, logs.columns, features)


def cohort(source: Snapshot) -> Tables:
    study = rda(source, "data/alldata_eg.RData")["alldata_eg"]
    table, rows, compounds = (study[f"{part}data"] for part in ("feature", "sample", "metabolite"))
    samples = {
        "sampleType": "sample",
        "batch": rows.batch.astype(str).str.removeprefix("Batch "),
        "gender": rows.gender,
        "age": rows.Age,
        "bmi": rows.bmi,
    }
    features = {
        "internalStandard": compounds.IS,
        "control": compounds.neg_controls,
        "genderMarker": compounds.pos_controls_gender,
    }
    return whole(table, rows.index, samples, table.columns, features)


def operators(source: Snapshot) -> Tables:
    table = rda(source, "data/operators.rda")["operators"]
    # Each operator ran three controls, then three treated samples.
    operator, group = np.repeat(list("AXDZ"), 6), np.tile(np.repeat(["control", "treated"], 3), 4)
    treatments = {"Veh": "none", "X2dG": "2DG", "X1mMGLC": "lowGlucose", "X5uM5FU": "5FU"}
    label = table.columns.str.split(".")
    samples = {"sampleType": "sample", "batch": operator, "class": group}
    samples["treatment"] = label.str[0].map(treatments)
    injections = map("{}_{}_{}".format, operator, group, label.str[-1])
    ids = numbered("F{:03d}", len(table))
    return whole(table.T, injections, samples, ids, {"name": table.index})
