"""What a heading says about its row or column. `kind` is "sample" or "feature"."""

import re
from collections.abc import Iterable, Sequence

from peaknorm.roles.columns import SPELLINGS
from peaknorm.roles.columns import plain as key

__all__ = ["key"]

_PUNCTUATION = bytes(code for code in range(1, 128) if not chr(code).isalnum())


def keys_of(names: Sequence[str]) -> list[str]:
    """The `key` of each of many names, in one pass over them all where they are plain."""
    together = "\0".join(names)
    if together.isascii() and together.count("\0") == len(names) - 1:
        return together.encode().translate(None, _PUNCTUATION).decode().lower().split("\0")
    return list(map(key, names))


def _keys(words: str | Iterable[str]) -> tuple[str, ...]:
    return tuple(map(key, words.split() if isinstance(words, str) else words))


# The top-left cells of W4M's tables, and the names of their files and sheets.
W4M = {"matrix": "dataMatrix", "sample": "sampleMetadata", "feature": "variableMetadata"}
OTHER_KIND = {"sample": "feature", "feature": "sample"}

# Our name for a column, and the headings that mean it, best first.
SAMPLE_COLUMNS = {
    "sampleType": (*_keys(SPELLINGS["type_column"]), "filetype"),
    "batch": (*_keys(SPELLINGS["batch"]), "batchlabel"),
    "injectionOrder": (
        *(name for name in _keys(SPELLINGS["order"]) if "time" not in name),
        "injectionsequencelabel",
    ),
    "class": _keys("class label group condition sampleClass sampleGroup"),
}
FEATURE_COLUMNS = {
    "mz": _keys(
        "mz mzmed rowMz averageMz medMz mzCf precursorMz expMassToCharge massToCharge "
        "moverzQuant quantMass"
    ),
    "rt": _keys(
        "rt rtmed rowRetentionTime averageRtMin medRt rtCf retentionTime retentionTimeMin "
        "retentionTimeInSeconds rtMin"
    ),
    "retentionIndex": _keys("retentionIndex averageRi"),
    "name": _keys(
        "name metaboliteName metaboliteIdentification chemicalName compoundName "
        "compoundDbIdentityCompoundName rowIdentityMainId rowIdentity acceptedDescription compound"
    ),
}
IDS = {
    "sample": _keys(
        "sampleMetadata sample samples sampleId sampleName sampleNames injection injectionId "
        "fileName file dataFile patient patientId subjectId"
    ),
    "feature": _keys(
        "variableMetadata feature features featureId featureName variable variableId rowId "
        "alignmentId peak peakId metabolite metabolites metaboliteName compound compounds "
        "compoundName compoundId analyte lipid lipids lipidName molecule"
    ),
}
ANY_ID = _keys("dataMatrix id ids name names identifier")

# Headings that no table of features would have.
RUN_DESIGN = frozenset(
    (*SAMPLE_COLUMNS["batch"], *SAMPLE_COLUMNS["injectionOrder"], "sampletype", "filetype")
)
ROLES = frozenset(name for names in SAMPLE_COLUMNS.values() for name in names)
_SUMMARIES = _keys("total totals grandTotal sum mean average median tic")
_ABOUT_SAMPLES = ROLES | {
    *_SUMMARIES,
    *IDS["sample"],
    *_keys(SPELLINGS["replicates"]),
    *_keys(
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
    *_keys(SPELLINGS["standards"]),
    *_keys(
        "mzmin mzmax rtmax npeaks fold log2fold log2fc tstat pvalue qvalue padj anova featureidx "
        "eicNo pcgroup isotopes adduct maxint msLevel peakidx maxo into sn formula class "
        "mean1 mean2 sd1 sd2 negativeControl negControl"
    ),
}
# One such word makes a heading an annotation. The weaker ones could be part of a sample's name,
# such as RT for room temperature, so they count only if the heading has no other word.
_STRONG = frozenset(
    _keys(
        "mz mass retention score ppm pvalue fold mean average median stdev rsd charge ccs formula "
        "adduct mobility similarity inchikey smiles pubchem kegg hmdb chebi cas comment comments "
        "note notes annotation identification confidence polarity"
    )
)
_WEAK = frozenset(
    _keys(
        "rt ri sd cv mw id fc fdr vip no nr number index idx row peak peaks feature compound min "
        "max sec s da med avg time width level msi count fill error delta molecular weight "
        "neutral exact calc ion mode group p q value adj n z quality ratio cid missing"
    )
)
_INJECTION_WORDS = ("qc", "pool", "blank", "blk", "sample", "inj")
_RAW_FILES = (".mzml", ".mzxml", ".raw", ".d", ".cdf", ".wiff")
_INJECTION = re.compile(
    f"(?i)(?<![a-z])({'|'.join(_INJECTION_WORDS)})|({'|'.join(map(re.escape, _RAW_FILES))})$"
)
# No heading of an annotation has such a digit but as part of log2, ms1 and their like.
_NUMBERING = re.compile(r"[3-9]|(?<![gs1])[0-2]", re.IGNORECASE)


def annotates(heading: str, kind: str) -> bool:
    """Whether this is a usual name for something known about each sample, or each feature."""
    return annotating([heading], kind)[0]


def annotating(names: Sequence[str], kind: str) -> list[bool]:
    """`annotates`, for all the headings or ids of a table."""
    pairs = zip(names, keys_of(names), strict=True)
    if kind == "sample":
        return [
            keyed in _ABOUT_SAMPLES or ("_" in name and name.upper().startswith("ATTRIBUTE_"))
            for name, keyed in pairs
        ]
    return [
        keyed in _ABOUT_FEATURES or (not _NUMBERING.search(name) and _worded_as_annotation(name))
        for name, keyed in pairs
    ]


def _worded_as_annotation(heading: str) -> bool:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading).casefold()
    words = set(re.findall(r"[^\W_]+", re.sub(r"m[/.]z", " mz ", spaced)))
    if not words or re.search(r"\d", re.sub(r"log(2|10)|\bms[12]\b", "", spaced)):
        return False
    if len(key(heading)) == 1:
        return False
    return bool(words & _STRONG) or words <= _WEAK or (len(words) > 1 and {"qc", "cv"} >= words)


def names_an_injection(name: str) -> bool:
    return bool(_INJECTION.search(name))


def share_of_injections(names: Sequence[str]) -> float:
    """How many of the names, from 0 to 1, are named like an injection."""
    together = " ".join(names).casefold()
    if not any(word in together for word in (*_INJECTION_WORDS, *_RAW_FILES)):
        return 0.0
    return sum(map(names_an_injection, names)) / len(names)


def shape(name: str) -> str:
    """What is left of a name without its numbering: S01 and S112 have one shape."""
    return re.sub(r"\d+", "0", name.casefold())
