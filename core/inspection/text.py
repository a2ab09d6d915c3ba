"""An inspection as plain text, for a terminal."""

import statistics
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from peaknorm.inspection.advice import answer_in_words, untested
from peaknorm.messages import aligned, counted, listed, quoted

Facts = Mapping[str, Any]
_WIDTH = 100
_MOST_BATCHES, _WORST_BATCHES = 50, 10  # that are listed in full, and else
_COUNTS = (
    *("samples", "pools", "pool_spacing", "widest_spacing"),
    *("before_first_pool", "after_last_pool"),
)
_SHARES = ("pool_rsd", "gaps")
_MEANINGS = {
    "none": "no drift or batch effect was found",
    "monotone": "rises or falls through the run",
    "block": "jumps between batches",
    "mixed": "drifts and jumps, or the drift changes direction",
    "unclassed": "has too few values to be tested",
}


def as_text(facts: Facts) -> str:
    sections = {
        "What was read": _wrapped(facts["notes"] or [_size(facts["study"])]),
        "Batches and QCs": _batches(facts),
        "Failed injections": _failed(facts),
        "Missing values": _missing_values(facts),
        "Confounding": _confounding(facts),
        **({"Subjects": _subjects(facts["subjects"])} if "subjects" in facts else {}),
        "Technical effects, feature by feature": _effects(facts),
        "Warnings": _wrapped(facts["warnings"], "- ") or ["None."],
        "Advice": _advice(facts["advice"]),
    }
    return "\n".join(
        f"{title}\n" + textwrap.indent("\n".join(lines), "  ") + "\n"
        for title, lines in sections.items()
    )


def _wrapped(texts: Iterable[str], first: str = "") -> list[str]:
    options: dict[str, Any] = {"initial_indent": first, "subsequent_indent": " " * len(first)}
    return [
        line
        for text in texts
        for line in textwrap.wrap(text, _WIDTH - 2, break_on_hyphens=False, **options)
    ]


def _percent(share: float | None) -> str | None:
    return None if share is None else f"{share:.1%}"


def _size(study: Facts) -> str:
    return f"{counted(study['features'], 'feature')} x {counted(study['injections'], 'injection')}."


def _batches(facts: Facts) -> list[str]:
    rows: list[Sequence[object]] = [
        ("batch", "samples", "QCs", "spacing", "widest", "before", "after", "QC RSD", "missing")
    ]
    batches, remarks = facts["batches"], []
    if len(batches) > _MOST_BATCHES:
        key, worst = ("pool_rsd", "the highest QC RSD")
        if facts["pool_rsd"] is None:
            key, worst = "gaps", "the most missing values"
        remarks.append(
            f"The first rows summarize each column over all {len(batches):,} batches. The others "
            f"are the {_WORST_BATCHES} batches with {worst}. The JSON lists every batch."
        )
        ranked = sorted(batches, key=lambda batch: -(batch[key] or 0))
        batches = [*_ranges(batches), *ranked[:_WORST_BATCHES]]
    for batch in batches:
        counts = (None if batch[key] is None else f"{batch[key]:.7g}" for key in _COUNTS)
        rows.append((batch["name"], *counts, *(_percent(batch[key]) for key in _SHARES)))
    if facts["pool_rsd"] is None:
        return aligned([(*row[:3], row[-1]) for row in rows]) + _wrapped(remarks)
    legend = (
        "Spacing is the median number of samples between two QCs, and widest is the largest. "
        "Before and after count the samples before the first QC and after the last. QC RSD is the "
        f"median over the features. For the whole study, it is {facts['pool_rsd']:.1%}."
    )
    return aligned(rows) + _wrapped([*remarks, legend])


def _ranges(batches: Sequence[Facts]) -> list[Facts]:
    """Three rows like those of batches, with each column's lowest, median and highest."""
    known = {key: [b[key] for b in batches if b[key] is not None] for key in (*_COUNTS, *_SHARES)}
    summaries: dict[str, Any] = {"(lowest)": min, "(median)": statistics.median, "(highest)": max}
    return [
        {"name": name} | {key: summary(cells) if cells else None for key, cells in known.items()}
        for name, summary in summaries.items()
    ]


def _failed(facts: Facts) -> list[str]:
    kinds = {"pool": "QC", "sample": "sample"}
    names = [f"{quoted(item['id'])} ({kinds[item['type']]})" for item in facts["failed_injections"]]
    return _wrapped([f"{listed(names, 20) or 'None found'}."])


def _missing_values(facts: Facts) -> list[str]:
    gaps = facts["gaps"]
    if not gaps["features_with_gaps"]:
        return ["None."]
    text = (
        f"{gaps['missing']:.1%} of the values are missing and {gaps['zeros']:.1%} are zero. Of "
        f"{counted(facts['study']['features'], 'feature')}, {gaps['features_with_gaps']} are "
        f"missing or zero at least once, {gaps['features_half_empty']} in over half of the "
        f"injections, and {gaps['features_absent_from_a_batch']} in a whole batch."
    )
    return _wrapped([text])


def _confounding(facts: Facts) -> list[str]:
    if not facts["confounding"]:
        given = "design" in facts["study"]["columns"]
        why = "there are neither batches nor an injection order"
        if not given and {"batch", "order"} & set(facts["study"]["columns"]):
            why = "no column of the sample table seems to describe the biology"
        return [f"Not checked: {why}."]
    rows = [
        (quoted(item["column"]), item["source"], item["level"], f"{item['share']:.0%}")
        for item in facts["confounding"]
    ]
    legend = (
        "Explained is the share of the column that the batches or the run order account for. A "
        "share that is small, or could be chance, does not count as confounding."
    )
    table = aligned([("column", "with", "confounded", "explained"), *rows], left=(0, 1, 2))
    return table + _wrapped([legend])


def _subjects(facts: Facts) -> list[str]:
    fewest, most = facts["fewest_visits"], counted(facts["most_visits"], "visit")
    visits = most if fewest == facts["most_visits"] else f"{fewest} to {most}"
    size = f"{counted(facts['subjects'], 'subject')}, each with {visits}."
    return _wrapped([size, *facts["advice"], *(test["sentence"] for test in facts["tests"])])


def _effects(facts: Facts) -> list[str]:
    counts, total = facts["effects"]["counts"], facts["study"]["features"]
    tested = facts["effects"]["tested"]
    caveat = _wrapped([untested(tested)])
    if not tested:
        return caveat
    meanings = dict(_MEANINGS)
    if "drift" not in tested:
        meanings = {name: meanings[name] for name in ("none", "block", "unclassed")}
        meanings["none"] = "no batch effect was found"
    elif "batch" not in tested:
        meanings["none"] = "no drift was found"
    rows = [
        (name, counts[name], f"{counts[name] / total:.0%}", meaning)
        for name, meaning in meanings.items()
        if counts[name] or name != "unclassed"
    ]
    return aligned([("effect", "features", "share", "meaning"), *rows], left=(0, 3)) + caveat


def _advice(advice: Facts) -> list[str]:
    lines = []
    for step in (*advice["steps"], advice["start"]):
        joint = " " if step["question"].endswith("?") else ": "
        lines.append(f"{step['question']}{joint}{answer_in_words(step['answer'])}.")
        methods = [f"Methods: {', '.join(step['methods'])}."] if step["methods"] else []
        lines += _wrapped([step["reason"], *methods], "    ")
    closing = "`peaknorm auto` chooses a method and runs it. `peaknorm compare` ranks the methods."
    return [*lines, closing]
