"""Names of what a clinic or an animal house measures, which people put beside the metabolites."""

import re
from collections import Counter
from collections.abc import Sequence

from peaknorm.io.headings import key

_ASSAYS = re.compile(
    r"hba1c|a1c|homa(ir|b|\d)?|quicki|[em]gfr|(hs)?crp|esr|das28(crp|esr)?|mmse|moca|updrs\w*"
    r"|apache(ii|2)?|sofa|meld|edss|nihss|fev1|fvc|lvef|whr|vo2(max|peak)?|p[av]?c?o2|s[ap]o2"
    r"|(heart|resp(iratory)?|pulse)rate|(sys|dia)(stolic|tolic)?bp|(systolic|diastolic)\w*"
    r"|(fasting)?(insulin|cpeptide)|leptin|ghrelin|glucagon|adiponectin|ferritin|prolactin"
    r"|(cardiac)?troponin[it]?|(nt)?(pro)?bnp|cystatinc|tsh|acth|il\d\d?(a|b|beta)?|tnf(a|alpha)?"
    r"|ifn(g|gamma)?|ha?emoglobin|ha?ematocrit|wbc|platelets|(neutro|eosino)phils|(lympho|leuko"
    r"|mono)cytes|fasting(plasma|blood)?glucose|fpg|ogtt\w*|(body)?fat(mass|percent)|packyears"
)
# Each may also be short for a compound, as SBP is for sedoheptulose bisphosphate. It takes two.
_SHORT = frozenset(
    [
        "hr",
        "sbp",
        "dbp",
        "map",
        "ast",
        "alt",
        "alp",
        "ggt",
        "ldh",
        "hb",
        "hct",
        "rbc",
        "plt",
        "psa",
        "inr",
        "hdl",
        "ldl",
        "ef",
    ]
)
_BODY_UNITS = (
    r"k?g|mg|[cm]?m[2²3³]|cm|mm|kg/m\^?[2²]|mm ?hg|kpa|bpm|y(ea)?rs?|months?|weeks?|days?|[°º]c"
    r"|kcal(/d(ay)?)?|m?[lL]/min\S*|[mµμu]?i?u/m?l|mosm\S*"
)
_CONCENTRATIONS = r"[mµμunp]?(g|mol|eq)/[dmµμu]?[lg]|[µμunp]m"
_UNIT = re.compile(
    rf"(?i)\s*[(\[](?:({_BODY_UNITS})|({_CONCENTRATIONS}))[)\]]$"
    r"|(?-i:[ _.](?:kg|cm|[cm]m[23]|mmHg|bpm|years|mg[_./]d[lL]))$"
)


def is_assay(name: str) -> bool:
    return bool(_ASSAYS.fullmatch(key(_UNIT.sub("", name[:200]))))


def among(names: Sequence[str]) -> list[int]:
    """The places of names of such assays, and of names with a unit that few others have."""
    units = {
        place: found for place, name in enumerate(names) if (found := _UNIT.search(name[-40:]))
    }
    counts = Counter(unit[0].strip() for unit in units.values())
    # Where most features state a unit, one concentration is as good as another.
    few_state_one = 3 * len(units) < len(names)
    sure = {
        place
        for place, unit in units.items()
        if few_state_one or (unit[1] and 3 * counts[unit[0].strip()] < len(names))
    }
    short = set()
    for place, name in enumerate(names):
        bare = key(name.removesuffix(units[place][0]) if place in units else name)
        if _ASSAYS.fullmatch(bare):
            sure.add(place)
        elif bare in _SHORT:
            short.add(place)
    found_at = sure | short if len(sure | short) > 1 else sure
    # A table of nothing else is the user's own choice of features.
    return sorted(found_at) if 2 * len(found_at) < len(names) else []


def blocks(places: Sequence[int], count: int) -> list[int]:
    """From each of those places to the nearer edge: the assays between them have any name."""
    front = max((place + 1 for place in places if 2 * place < count), default=0)
    back = min((place for place in places if 2 * place >= count), default=count)
    return [*range(front), *range(back, count)]
