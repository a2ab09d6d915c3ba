"""Convert each of the twelve studies that the referee scores. sources.tsv has the caveats."""

import numpy as np
import pandas as pd

from studies.readers import csv, rda, sheet
from studies.repositories import Snapshot
from studies.w4m import Tables, chained, diluted, numbered, tidied, whole


def lipids(source: Snapshot) -> Tables:
    cells = sheet(source, "SERRF example dataset - with validate.xlsx", header=None)
    batch, kind, time = (cells.iloc[row, 2:] for row in range(3))
    names, values = cells.iloc[4:, 1].str.strip(), cells.iloc[4:, 2:].T
    samples = {
        "sampleType": np.where(kind == "qc", "pool", "sample"),
        "injectionOrder": time,
        "batch": batch,
        "specimen": kind.where(kind == "validate"),
    }
    features = {"name": names, "internalStandard": names.str.contains("ISTD").astype(int)}
    injections, ids = numbered("inj{:04d}", len(values)), numbered("F{:03d}", len(names))
    return whole(values, injections, samples, ids, features)


def plasma(source: Snapshot) -> Tables:
    batches = rda(source, "data/metabolomics_demo.RData").values()
    rows = pd.concat(pd.DataFrame(batch.colData.listData) for batch in batches)
    table = pd.concat([batch.assays.data.listData["raw"].to_pandas() for batch in batches], axis=1)
    samples = {
        "sampleType": np.where(rows.pool, "pool", "sample"),
        "injectionOrder": range(1, len(rows) + 1),
        "batch": rows.batch_info,
        "specimen": ("P" + rows.Sample).mask(rows.pool),
    }
    features = {"index": range(1, len(table) + 1)}
    # Many areas end in a 5 at the eleventh digit. Round them as R's signif does, as was scored.
    scale = 10 ** (9 - np.floor(np.log10(table.where(table > 0, 1))))
    table = (table * scale).round() / scale
    return whole(table.T, numbered("inj{:03d}", len(rows)), samples, table.index, features)


def heart(source: Snapshot) -> Tables:
    study = rda(source, "data/MTBLS79.rda")["MTBLS79"]
    rows, table = pd.DataFrame(study.colData.listData), study.assays.data.listData[0].to_pandas()
    samples = {
        "sampleType": np.where(rows.Class == "QC", "pool", "sample"),
        "injectionOrder": rows.index + 1,
        "batch": rows.Batch,
        "class": rows.Class.map({"C": "cow", "S": "sheep"}),
        "specimen": rows.Class2.mask(rows.Class == "QC"),
    }
    features = {"mz": table.index.astype(float)}
    return whole(table.T, table.columns, samples, "M" + table.index, features)


def arabidopsis(source: Snapshot) -> Tables:
    study = rda(source, "data/BC.RData")
    rows = study["set.1.Y"].astype({"SeqNr": int, "SCode": str}).sort_values("SeqNr")
    logs = study["set.1"].to_pandas().loc[rows.index]
    samples = {
        "sampleType": np.where(rows.SCode == "ref", "pool", "sample"),
        "injectionOrder": rows.SeqNr,
        "batch": rows.Batch,
        "specimen": ("A" + rows.SCode).mask(rows.SCode == "ref"),
    }
    count = logs.shape[1]
    injections, ids = rows.SeqNr.map("inj{:03d}".format), numbered("F{:03d}", count)
    return whole(2**logs, injections, samples, ids, {"index": range(1, count + 1)})


def udn(source: Snapshot) -> Tables:
    study = rda(source, "data/udn_metab_all.rda")["udn_metab_all"]
    rows = study["f_data"][study["f_data"].BatchName.str.startswith("BG")].astype(object)
    logs = study["e_data"].set_index("Metabolite")[rows.SampleID]
    material = rows.SampleID.str.extract(r"_P_(.+)_M_\d+")[0].replace("QC.NIST", "NIST")
    kind = np.where(material == "QC.Pool", "pool", "sample")
    person = rows.Sex.isin(["Female", "Male"])
    about = {"class": rows.Sex.where(person), "ageBand": rows.Age.where(person)}
    features = {
        "name": logs.index,
        "internalStandard": logs.index.str.startswith("Internal Standard"),
    }
    order = chained(rows.RunOrderBatch, rows.BatchName)
    batch = [f"BG{int(b):02d}" for b in rows.BatchNum]
    return tidied(2 ** logs.T.astype(float), kind, order, batch, material, about, features)


def sperfect(source: Snapshot) -> Tables:
    table = csv(source, "Part_1/data/SPERFECT_SLINGpanel_MRMkit_RawAreas_Clean.csv")
    visits = csv(
        source, "Part_2/data/SPERFECT_MS_injection_sequence.txt", sep="\t", index_col="Sample ID"
    )
    visits = visits.reindex(table.FILENAME.str.removesuffix(".mzML"))
    percent = table.FILENAME.str.extract(r"RQC-\d-(\d+)")[0].astype(float)
    kinds = {"SAMPLE": "sample", "TQC": "sample", "BQC": "pool"}
    kind = np.where(
        table.QC_TYPE == "RQC", diluted(percent), table.QC_TYPE.map(kinds).fillna("blank")
    )
    about = {"subject": visits["Subject ID"], "visit": visits["Sampling Time Point"]}
    about |= {"sourceType": table.QC_TYPE, "dilutionPercent": percent}
    areas = table.iloc[:, 3:]
    features = {"name": areas.columns, "internalStandard": areas.columns.str.contains("ISTD")}
    specimen = table.QC_TYPE.where(table.QC_TYPE == "TQC")
    return tidied(areas, kind, table.index + 1, table.BATCH, specimen, about, features)


def sacurine(source: Snapshot) -> Tables:
    names = ("1_dataMatrix", "2_sampleMetadata", "3_variableMetadata")
    paths = [f"inst/extdata/W4M00001_Sacurine-statistics/Galaxy{n}.tabular" for n in names]
    values, rows, variables = _w4m(source, paths)
    about = {"class": rows.gender} | {c: rows[c] for c in ("age", "bmi", "osmolality", "sampling")}
    features = {
        "name": variables.index,
        "mz": variables.mass_to_charge,
        "rt": variables.retention_time * 60,
    }
    order = chained(rows.injectionOrder, rows.batch)
    specimen = rows.index.str.removesuffix("_b2")
    return tidied(values, rows.sampleType, order, rows.batch, specimen, about, features)


def devset(source: Snapshot) -> Tables:
    areas = csv(source, "DevSet_peakArea.csv", index_col=0)
    rows = csv(source, "DEVSET U RPOS Basic CSV.csv", index_col="Sample File Name").loc[areas.index]
    assert not (rows.SampleType == "Procedural Blank").any()
    urine = rows.Class.where(rows.SampleType == "Study Sample")
    parents = urine.str.removeprefix("DevSet").str.split("v")
    about = {"class": urine} | {
        f"shareOfUrine{u}": urine.str.count(u) / parents.str.len() for u in "123"
    }
    compounds = csv(source, "DevSet_cpdMetadata.csv")
    series = rows.AssayRole == "Linearity Reference"
    kind = np.where(rows.SampleType == "Study Pool", "pool", "sample")
    kind = np.where(series, diluted(rows.Dilution, pool_percent=50), kind)
    specimen = urine.mask(rows.SampleType == "External Reference", "LTR")
    about |= {"dilutionPercent": rows.Dilution.where(series), "detectorVoltage": rows.Detector}
    features = {
        "name": compounds.cpdName,
        "mz": compounds["m/z"],
        "rt": compounds["Retention Time"],
    }
    values = areas.loc[rows.index, compounds.cpdID]
    return tidied(values, kind, rows["Run Order"], "B1", specimen, about, features)


def amide(source: Snapshot) -> Tables:
    study = rda(source, "data/pmart_amide.rda")["pmart_amide"]
    rows, table = study["f_data"], study["e_data"]
    pool = rows.group.astype(str) == "QC"
    about = {"class": ("group" + rows.group.astype(str)).mask(pool)}
    kind, batch = np.where(pool, "pool", "sample"), "B" + rows.batch.astype(str)
    values = table[rows.SampleID].T
    return tidied(values, kind, rows.Injection_order, batch, None, about, {"name": table.Molecule})


def ralps(source: Snapshot) -> Tables:
    days = ("0108", "0110", "0124", "0219", "0221", "0304", "0306")
    runs = [
        sheet(source, f"data/benchmark/Batch{i}_{day} DATA.xlsx", "intensities")
        for i, day in enumerate(days, 1)
    ]
    # Each batch was picked alone: keep ions with exactly one match within 2 mDa in all.
    mz = runs[0].ionMz.to_numpy()
    near = [np.abs(mz[:, None] - run.ionMz.to_numpy()) < 0.002 for run in runs]
    shared = np.all([(n.sum(1) == 1) & ~n[:, n.sum(0) > 1].any(1) for n in near], axis=0)
    blocks = [run.iloc[n[shared].argmax(1), 2:].T for run, n in zip(runs, near, strict=True)]
    head = pd.Series(np.concatenate([b.index for b in blocks])).str.split(" / ", expand=True)
    batch = np.repeat([f"B{day}" for day in days], [len(b) for b in blocks])
    order, label = chained(head[0].astype(int), batch), head[1]
    use = (label != "burnin").to_numpy()
    label = label[use]
    parts = label.str.extract(r"P1_(\w+)_(\d+)")
    about = {"class": parts[0], "dilutionFactor": parts[1].astype(float)}
    kind = np.where(label == "water", "blank", "sample")
    values = np.vstack(blocks)[use]
    return tidied(values, kind, order[use], batch[use], label, about, {"mz": mz[shared]})


def fabry(source: Snapshot) -> Tables:
    stem = "data/LipidomicsAnalyses/SLpanel_PLASMA/"
    path = f"{stem}MH/FabryP-PT30_SLpanel_MHexport_20190814_V3_1.csv"
    table = csv(source, path, header=None, encoding="latin-1", dtype=str)
    compound, measure = table.iloc[0].ffill().str.removesuffix(" Results"), table.iloc[1]
    notes = sheet(source, f"{stem}FabryP_PLASMA_SLpanel_V1.xlsm", "Transition_Name_Annot")
    valid = compound.isin(notes.SOURCE_FEATURE_NAME[notes.VALID_INTEGRATION.astype(bool)])
    table = table[table[2].str.contains("_Plasma_", na=False)]
    assert pd.to_datetime(table[5], format="%d-%b-%y %H:%M").is_monotonic_increasing
    areas, times = (table.loc[:, valid & (measure == m)].astype(float) for m in ("Area", "RT"))
    label = table[2].str.split("_").str[2]
    percent = label.str.extract(r"RQC(\d+)")[0].astype(float)
    kind = np.select(
        [label.str.match("PBLK|RQC0$"), percent > 0, label.str.match("PQC")],
        ["blank", np.array(diluted(percent), object), "pool"],
        "sample",
    )
    path = "data/StudyMetadata/FabryPlatelet_AnnotSubjects_04Oct2022_V6.csv"
    people = csv(source, path, encoding="latin-1", index_col="SubjectID").reindex(label)
    about = {
        "class": people.StudyGroup,
        "sex": people.Gender,
        "age": people.Age,
        "dilutionPercent": percent,
    }
    names = compound[areas.columns]
    features = {"name": names, "internalStandard": names.str.contains("(IS)", regex=False)}
    features["rt"] = times.median() * 60
    order = table[2].str.split("_").str[0].astype(int) - 89
    return tidied(areas, kind, order, "B1", label.str.extract("(LTR|NIST)")[0], about, features)


def prometis(source: Snapshot) -> Tables:
    stem = "inst/extdata/{}/metabolomics_plasma_c18acquity_neg/{}.tsv"
    names = ("dataMatrix", "sampleMetadata", "variableMetadata")
    values, rows, variables = _w4m(source, [stem.format("1_processed", n) for n in names])
    mice = csv(
        source, stem.format("2_post_processed", "sampleMetadata"), sep="\t", index_col="mouse_id"
    )
    about = {"class": rows.SourisGenre.str[:3].astype(float).map(mice.gene), "sex": rows.Genre}
    order = rows.injectionOrder - rows.injectionOrder.min() + 1
    features = {"mz": variables.mz, "rt": variables.rt * 60}
    return tidied(values, rows.sampleType, order, "B1", None, about, features)


def _w4m(source: Snapshot, paths: list[str]) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    matrix, rows, variables = (csv(source, path, sep="\t", index_col=0) for path in paths)
    return matrix.loc[variables.index, rows.index].T, rows, variables
