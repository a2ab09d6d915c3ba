"""The files that commands write, by the NAME of their option --out-NAME. It needs no numpy."""

REPORTS = {"html": "report.html", "pdf": "report.pdf"}
TABLES = ("metrics", "feature_noise", "feature_tests", "sample_scores")
VERDICT = {"verdict": "verdict.json"}
OUTPUTS = {name: f"{name}.tsv" for name in TABLES} | REPORTS | VERDICT

_JUDGEMENT = {f"report_{form}": file for form, file in REPORTS.items()} | VERDICT
COMPARE_OUTPUTS = {"ranking": "ranking.tsv", "findings": "findings.tsv", **_JUDGEMENT}
AUTO_OUTPUTS = {"recipe": "recipe.yaml", **_JUDGEMENT}  # beside the study and its tables
