"""A lipid's class, from a column or from its shorthand name."""

import re

_CHAIN = r"[mdt]?\d+:\d+"
# PC 34:1, PC(16:0/18:1), TAG52:2-FA16:0, Hex2Cer d18:1/16:0, PE P-18:0/20:4, PC-d7 33:1
_CLASS_FIRST = re.compile(
    rf"(?P<name>[A-Za-z][A-Za-z0-9]*?(?: [A-Za-z]{{2,}})?)(?:[- ]d\d+(?=[ (]))?[ (_]*"
    rf"(?P<ether>[OP]-)?{_CHAIN}"
)
# As standards are sold: 15:0-18:1(d7) PC, 18:1(d7) Lyso PC
_CLASS_LAST = re.compile(rf"C?{_CHAIN}\S* (?P<name>[A-Za-z][A-Za-z0-9 ]*?)(?:[- (]+d\d+\)?)?")
# Biocrates kits: PC aa C34:1, PC ae C34:1 (an ether), lysoPC a C18:0, SM C16:0
_KIT = re.compile(r"(?P<name>[A-Za-z]+) (?:(?P<bonds>aa|ae|a) )?C\d+:\d+")
_MARK = re.compile(r"^(IS|ISTD)[ _:-]+|[ _]+[(\[]?(IS|ISTD)[)\]]?$| \(\w+ [Ss]alt\)$")
_ETHER = re.compile(r"(?P<name>.+?)[ (_-]+(?P<ether>[OP])[-)]?")
_SYNONYMS = {
    **{"TAG": "TG", "DAG": "DG", "MAG": "MG", "FFA": "FA", "CERAMIDE": "CER"},
    **{"CHE": "CE", "CHOLESTER": "CE", "ACCA": "CAR"},
}


def of_name(name: str) -> str | None:
    name = _MARK.sub("", name.strip())
    if match := _KIT.fullmatch(name):
        return _spelt(match["name"], "O" if match["bonds"] == "ae" else None)
    if match := _CLASS_LAST.fullmatch(name):
        return _spelt(match["name"], None)
    match = _CLASS_FIRST.match(name)
    return _spelt(match["name"], match["ether"]) if match else None


def of_label(label: str) -> str:
    """A cell of a class column, spelt as `of_name` spells it."""
    match = _ETHER.fullmatch(label)
    return _spelt(match["name"], match["ether"]) if match else _spelt(label, None)


def parent(lipid_class: str) -> str:
    """PC for the ether lipids PC O- and PC P-."""
    return lipid_class.partition(" ")[0]


def _spelt(name: str, ether: str | None) -> str:
    name = re.sub(r"^LYSO-?", "L", name.replace(" ", "").upper())
    return _SYNONYMS.get(name, name) + (f" {ether[0]}-" if ether else "")
