import pytest
from support import edited, simulated

import peaknorm
from peaknorm import report

# Ids that break careless pages: markup, mathtext, a template, and glyphs that the font lacks.
AWKWARD = [
    "</script><script>document.title='run'</script>",
    r"$\frac{$ {{7*7}}",
    "µ-葡萄糖 <b>&amp;",
]


@pytest.fixture(scope="session")
def awkward_evaluation():
    study = simulated(n_features=12, n_standards=1)
    names = dict(zip(study.matrix.index, AWKWARD, strict=False))
    labels = {"B1": "$x^$", "B2": "_批次", "control": "<i>a", "treated": "b $1 & $2"}
    study = edited(
        study,
        study.matrix.rename(index=names),
        study.samples.replace(labels),
        study.features.rename(index=names),
    )
    result = peaknorm.normalize(study, "qc-loess")
    return peaknorm.evaluate(study, result, design="class", positive_controls=AWKWARD)


@pytest.fixture(scope="session")
def awkward_document(awkward_evaluation):
    return report.document_of(awkward_evaluation)
