"""What a heading says about its row or column. `kind` is "sample" or "feature"."""

import re
from collections.abc import Iterable, Sequence

from peaknorm.roles.columns import SPELLINGS
from peaknorm.roles.columns import plain as key

__all__ = ["key"]


def keys(words: str | Iterable[str]) -> tuple[str, ...]:
    return tuple(map(key, words.split() if isinstance(words, str) else words))


# The top-left cells of W4M's tables, and the names of their files and sheets.
W4M = {"matrix": "dataMatrix", "sample": "sampleMetadata", "feature": "variableMetadata"}
OTHER_KIND = {"sample": "feature", "feature": "sample"}

# Our name for a column, and the headings that mean it, best first.
SAMPLE_COLUMNS = {
    "sampleType": (*keys(SPELLINGS["type_column"]), "filetype"),
    "batch": (*keys(SPELLINGS["batch"]), "batchlabel"),
    "injectionOrder": (
        *(name for name in keys(SPELLINGS["order"]) if "time" not in name),
        "injectionsequencelabel",
    ),
    "class": keys("class label group condition sampleClass sampleGroup"),
}
FEATURE_COLUMNS = {
    "mz": keys(
        "mz mzmed rowMz averageMz medMz mzCf precursorMz expMassToCharge massToCharge "
        "moverzQuant quantMass"
    ),
    "rt": keys(
        "rt rtmed rowRetentionTime averageRtMin medRt rtCf retentionTime retentionTimeMin "
        "retentionTimeInSeconds rtMin"
    ),
    "retentionIndex": keys("retentionIndex averageRi"),
    "name": keys(
        "name metaboliteName metaboliteIdentification chemicalName compoundName "
        "compoundDbIdentityCompoundName rowIdentityMainId rowIdentity acceptedDescription compound"
    ),
}
IDS = {
    "sample": keys(
        "sampleMetadata sample samples sampleId sampleName sampleNames injection injectionId "
        "fileName file dataFile patient patientId subjectId"
    ),
    "feature": keys(
        "variableMetadata feature features featureId featureName variable variableId rowId "
        "alignmentId peak peakId metabolite metabolites metaboliteName compound compounds "
        "compoundName compoundId analyte lipid lipids lipidName molecule"
    ),
}
ANY_ID = keys("dataMatrix id ids name names identifier")

# Headings that no table of features would have.
RUN_DESIGN = frozenset(
    (*SAMPLE_COLUMNS["batch"], *SAMPLE_COLUMNS["injectionOrder"], "sampletype", "filetype")
)
ROLES = frozenset(name for names in SAMPLE_COLUMNS.values() for name in names)
_SUMMARIES = keys("total totals grandTotal sum mean average median tic")
_ABOUT_SAMPLES = ROLES | {
    *_SUMMARIES,
    *IDS["sample"],
    *keys(SPELLINGS["replicates"]),
    *keys(
        "time timePoint day week visit date acquisitionTime age sex gender bmi weight dose "
        "treatment genotype phenotype diagnosis factors replicate rep subject site cohort "
        "dilution dilutionFactor osmolality specificGravity volume injectionVolume sampleWeight "
        "cellCount run runId sequence position well vial qc isQc no index id"
    ),
}
_ABOUT_FEATURES = {
    *_SUMMARIES,
    *IDS["feature"],
    *ANY_ID,
    *(name for names in FEATURE_COLUMNS.values() for name in names),
    *keys(SPELLINGS["standards"]),
    *keys(
        "mzmin mzmax rtmax npeaks fold log2fold log2fc tstat pvalue qvalue padj anova featureidx "
        "eicNo pcgroup isotopes adduct maxint msLevel peakidx maxo into sn formula class "
        "mean1 mean2 sd1 sd2 negativeControl negControl"
    ),
}
# One such word makes a heading an annotation. The weaker ones could be part of a sample's name,
# such as RT for room temperature, so they count only if the heading has no other word.
_STRONG = frozenset(
    keys(
        "mz mass retention score ppm pvalue fold mean average median stdev rsd charge ccs formula "
        "adduct mobility similarity inchikey smiles pubchem kegg hmdb chebi cas comment comments "
        "note notes annotation identification confidence polarity"
    )
)
_WEAK = frozenset(
    keys(
        "rt ri sd cv mw id fc fdr vip no nr number index idx row peak peaks feature compound min "
        "max sec s da med avg time width level msi count fill error delta molecular weight "
        "neutral exact calc ion mode group p q value adj n z quality ratio cid missing"
    )
)
_INJECTION = re.compile(
    r"(?i)(?<![a-z])(qc|pool|blank|blk|sample|inj)|\.(mzml|mzxml|raw|d|cdf|wiff)$"
)


def annotates(heading: str, kind: str) -> bool:
    """Whether this is a usual name for something known about each sample, or each feature."""
    if kind == "sample":
        return key(heading) in _ABOUT_SAMPLES or heading.upper().startswith("ATTRIBUTE_")
    return key(heading) in _ABOUT_FEATURES or _worded_as_annotation(heading)


def _worded_as_annotation(heading: str) -> bool:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading).casefold()
    words = set(re.findall(r"[^\W_]+", re.sub(r"m[/.]z", " mz ", spaced)))
    # A digit numbers an injection, unless it belongs to a word such as log2 or MS1.
    if not words or re.search(r"\d", re.sub(r"log(2|10)|\bms[12]\b", "", spaced)):
        return False
    if len(key(heading)) == 1:
        return False
    return bool(words & _STRONG) or words <= _WEAK or (len(words) > 1 and {"qc", "cv"} >= words)


def names_an_injection(name: str) -> bool:
    return bool(_INJECTION.search(name))


def share_of_injections(names: Sequence[str]) -> float:
    """How many of the names, from 0 to 1, are named like an injection."""
    return sum(map(names_an_injection, names)) / max(len(names), 1)


def shape(name: str) -> str:
    """What is left of a name without its numbering: S01 and S112 have one shape."""
    return re.sub(r"\d+", "0", name.casefold())
