"""`python metaboqc.py STUDY OUT` runs pi-metaboqc's pipeline, for pipeline.py to time."""

import sys
from importlib import resources
from pathlib import Path

import pandas as pd
import pimqc
from joblib.externals.loky import get_reusable_executor
from pimqc.io.config import load_pipeline_config

if __name__ == "__main__":
    study, out = map(Path, sys.argv[1:])
    matrix, samples, features = (
        pd.read_csv(study / f"{name}.tsv", sep="\t", index_col=0)
        for name in ("dataMatrix", "sampleMetadata", "variableMetadata")
    )
    types = samples["sampleType"].map({"pool": "QC", "blank": "Blank"}).fillna("Sample")
    sheet = pd.DataFrame(
        {
            "Sample Name": samples.index,
            "Sample Type": types,
            "Batch": samples["batch"].astype(str),
            "Inject Order": samples["injectionOrder"],
            "Bio Group": samples.get("class", types).fillna(types),
        }
    ).reset_index(drop=True)
    shipped = resources.files("pimqc") / "resources/demo/pipeline_parameters.toml"
    settings = load_pipeline_config(str(shipped))
    standards = features.index[features["internalStandard"] == 1].tolist()
    settings["Dataset"] |= {"internal_standard": standards, "outlier_ref_feat": []}
    pimqc.run_pipeline(sheet, matrix.rename_axis("Metabolite"), settings, out)
    # Its workers' time counts only once they have ended.
    get_reusable_executor(reuse=True).shutdown(wait=True)
