"""What the words of a name suggest: an injection, a compound, a quantity or a descriptor."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from peaknorm.io import headings

_MOST_NAMES = 2000


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


AMOUNTS = _set(
    "area areas height heights intensity intensities abundance abundances conc concentration "
    "concentrations amount response value signal auc"
)
# What a program may report for each injection and compound.
QUANTITIES = AMOUNTS | _set(
    "rt retention mz sn snr fwhm width background rating quality accuracy ratio norm normalized "
    "normalised raw corrected scaled imputed status flag score charge rank lod loq"
)
_QUALIFIERS = _set(
    "peak total time is istd calc calculated final rel relative of max min log apex measured"
)
SUMMARIES = _set(
    "mean means average averages avg median stdev stddev sem rsd fold foldchange pvalue "
    "pval qvalue padj ttest anova fdr logfc vip variance deviation sum"
)
# These are also short for a strain, a treatment or a tissue.
SHORT_SUMMARIES = _set("sd se cv fc vs std ave av p q")
_ABOUT_FEATURES = (
    QUANTITIES - {"raw", "norm", "background"}
    | SUMMARIES
    | _set(
        "id ids idx index number count counts mass weight mw pepmass rtime time ri ppm error ccs "
        "precursor product fragment fragments isotope isotopes parent partners ion ions adduct "
        "match matched similarity annotation tag level rank fill missing frequency percent perc "
        "detection detected maximum minimum max min range energy shift cluster scan scans charge "
        "subgroup subclass pathway found missed volume mscore tscore zscore "
        "lloq uloq limit msms ms purity fit fitting slope intercept order carbons bonds total"
    )
)
_TIMES = _set("days weeks months years visit duration dose score")
_MEASURES = _set("age bmi weight wt height volume vol mass biomass amount count protein idx index")
_ABOUT_SAMPLES = _set(
    "age bmi weight wt height volume vol dose dosage timepoint time day days week weeks month "
    "months year years hour hours minutes visit date replicate replicates rep repeat idx id index "
    "number batch order group class label sex gender subject patient participant donor animal "
    "mouse cage plate well vial position run injection sample count counts cells dilution "
    "osmolality osmolarity gravity temperature temp score status stage grade treatment condition "
    "conditions genotype diet cohort site code factor biomass mass amount duration smoking smoker "
    "pressure waist outcome diagnosis survival event passage block experiment type category"
)
# Alone or with a unit these describe a sample; in a longer name they may be part of a compound's.
_ALONE_ABOUT_SAMPLES = _set("protein dna od ph fw dw bw no nr tic sum total content conc")
_UNITS = _set("mg g ug µg μg kg ng ml ul µl μl l per in mm um nm cm h min percent")
_LIMITS = _set("lod loq lloq uloq llod mdl unit units success cv rsd sd se sem min max n count")
_KIND_OF_INJECTION = re.compile(
    r"(?i)(?<![a-z])(water|h2o|solvent|buffer|medi(um|a)|wash|meoh|m[eé]thanol|acn|mix|std|standard"
    r"|cal|control|ctrl|ctl|wt|ko|ref(erence)?|nist|srm|ltr|sst|[a-z]qc|bl|mock|vehicle)(?![a-z])"
)
_INDIVIDUAL = re.compile(
    r"(?i)(s|pat(ient)?|pt|subj(ect)?|participant|donor|mouse|rat|animal|plant|case|control|ctrl?"
    r"|ctl|wt|ko|treated|rep(licate)?)[ _.#-]?\d+([ _.-]\w+)?"
)
_COMPOUND = re.compile(
    r"(?i)[a-z]{2}(ine|ate|ose|ide|[^r]ol|erol|one|acid|[^e]in|phan|urea|ene|enal|anal|yl)(?![a-z])"
    r"|\bacid\b|\burea\b|\bcoa\b|(?<![\d:])\d{1,2}:\d(?![\d:])"  # a lipid's chain
    r"|^(M\d+(\.\d+)?T\d+|(HMDB|CHEBI:?)\d+|(feature|metabolite|compound|peak|bin|ft)[ _.]?\d+$)"
    r"|^(X|mz|m/z|ppm)?[ _]?\d+\.\d{2,}([ _/@]|m/z|n|$)"  # a mass or a chemical shift
    r"|(?-i:^(d?[ACGU][MDT]P|NADP?[H+]?|FAD|GSH|GSSG|GABA|TMAO|SA[MH]|PEP)\b)"
    r"|^(ala|arg|as[np]|cit|cys|gl[nuy]|his|ile|leu|lys|met|orn|phe|pro|ser|thr|trp|tyr|val)$"
)
_SYLLABLES = re.compile(
    r"(?i)yl|acid|meth|oxy|oxo|am[im][nod]|phos|gl[uy][ct]|sulf|chol|carn|lip|sugar|ha?em|unk"
    r"|(ole?|[cz]il|phen|[aei]ne?|[ai][td]e|ose|one?|ic|al|ium|am|ur|er)s?(?<!tion)(?![a-z])"
)
# Everyday words that end as the names of compounds do.
_NO_COMPOUND = re.compile(
    r"(?i)(?<![a-z])((re|du|tri)plicate|plate|state|isolate|strain|brain|skin|origin|urine|saline"
    r"|intestine|baseline|cellline|clone|slide|protocol|alcohol|pool|sample)(?![a-z])"
)


def words(name: str) -> list[str]:
    """`PeakArea[s1]` gives peak, area, s and 1."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name).casefold()
    spaced = re.sub(r"m[/.]z", " mz ", re.sub(r"\bs/n\b", "sn", spaced))
    spaced = re.sub(r"(?<![a-z])(log|ms)(2|10|1)(?!\d)", r" \1 ", spaced)
    spaced = re.sub(r"(?<![a-z])([pqt])[-_. ](val|test)", r"\1\2", spaced)
    return re.findall(r"[^\W\d_]+|\d+", spaced.replace("log fc", "logfc"))


def is_numbered(name: str) -> bool:
    return any(word.isdigit() for word in words(name))


def is_injection(name: str) -> bool:
    return headings.names_an_injection(name) or bool(_KIND_OF_INJECTION.search(name))


def is_individual(name: str) -> bool:
    """Such as S12, Mouse 3 or KO_2."""
    return bool(_INDIVIDUAL.fullmatch(name))


def is_compound(name: str) -> bool:
    return bool(_COMPOUND.search(_NO_COMPOUND.sub(" ", name[:200])))


def is_measure(name: str) -> bool:
    """Such as a weight or an age: a number known of each sample, and no class."""
    return not _MEASURES.isdisjoint(words(name))


def is_measure_or_time(name: str) -> bool:
    return is_measure(name) or not _TIMES.isdisjoint(words(name))


def is_everyday(name: str) -> bool:
    """Such as Yield or Fibrosis: whole words, with no syllable of chemistry and no code."""
    return bool(re.fullmatch(r"[^\W\d_][a-zà-ÿ]{3,}([ _.][A-Za-zà-ÿ]+)*", name)) and not (
        _SYLLABLES.search(name)
    )


def is_quantity(name: str) -> bool:
    """Such as `Area` or `IS Retention Time`, with no word that could name an injection."""
    found = set(words(name))
    return bool(found & QUANTITIES) and found <= QUANTITIES | _QUALIFIERS | _UNITS


def is_amount(name: str) -> bool:
    return is_quantity(name) and not AMOUNTS.isdisjoint(words(name))


def describes_features(name: str) -> bool:
    found = set(words(name))
    alone = bool(found & _LIMITS) and found <= _LIMITS | _UNITS | {"qc"}
    return bool(found & _ABOUT_FEATURES) or (alone and len(headings.key(name)) > 1)


def describes_samples(name: str) -> bool:
    found = {word for word in words(name) if not word.isdigit()}
    alone = bool(found & _ALONE_ABOUT_SAMPLES) and found <= _ALONE_ABOUT_SAMPLES | _UNITS
    if alone and (not is_numbered(name) or "od" in found):
        return True
    return bool(found & _ABOUT_SAMPLES) and not is_compound(name)


def some(names: Sequence[str]) -> Sequence[str]:
    """Enough of the names to judge them all by."""
    return names[:: 1 + len(names) // _MOST_NAMES]


def share(test: Callable[[str], bool], names: Sequence[str]) -> float:
    """How many of the names, from 0 to 1, pass the test."""
    return sum(map(test, some(names))) / max(len(some(names)), 1)


class Series:
    """Which names are numbered alike, as S1, S2 and S10 are."""

    def __init__(self, names: Sequence[str]) -> None:
        looked_at = {*some(names), *names[:100], *names[-100:]}
        self._shapes = Counter(map(headings.shape, looked_at))

    def size(self, name: str) -> int:
        """How many names have this one's shape."""
        return self._shapes[headings.shape(name)] if is_numbered(name) else 0
