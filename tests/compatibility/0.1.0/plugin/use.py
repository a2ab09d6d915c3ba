"""Use the plugin, and write all that it gives: python use.py RELEASE OUT [record]."""

import json
import sys
import warnings
from pathlib import Path

import peaknorm
from peaknorm.conformance import check, check_names

warnings.simplefilter("ignore", peaknorm.PeaknormWarning)
release, out = map(Path, sys.argv[1:3])
out.mkdir(exist_ok=True)
whole = peaknorm.read(release / "study")
last = whole.samples["batch"] == "B3"
first, later = (
    peaknorm.Study(whole.matrix.loc[:, at], whole.samples[at], whole.features)
    for at in (~last, last)
)
results = {
    "area": peaknorm.read(release / "plugin" / "export.csv"),
    "height": peaknorm.read(release / "plugin" / "export.csv", quantity="height"),
    "run": peaknorm.normalize(later, "acme-loading", power=0.9),
    "fit": peaknorm.normalize(first, "acme-drift"),
}
if "record" in sys.argv[3:]:
    results["fit"].model.save(out / "model.json")
results["apply"] = peaknorm.apply(release / "plugin-results" / "model.json", later)

said, checks = {}, {}
for name, result in results.items():
    said[name] = [text for text in (*result.notes, *result.warnings) if text.startswith("ACME")]
    tables = {name: result.matrix} | {f"{name}-{key}": own for key, own in result.tables.items()}
    for key, table in tables.items():
        table.to_csv(out / f"{key}.tsv", sep="\t", float_format="%.10g")
results["area"].features.to_csv(out / "area-features.tsv", sep="\t")
for method in ("acme-loading", "acme-drift"):
    for name in check_names(method):
        try:
            check(method, name)
            checks[f"{method} {name}"] = "passed"
        except AssertionError as error:
            checks[f"{method} {name}"] = str(error)
(out / "said.json").write_text(json.dumps(said, indent=1) + "\n")
(out / "checks.json").write_text(json.dumps(checks, indent=1) + "\n")
