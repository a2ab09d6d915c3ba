"""An inspection as plain text, for a terminal."""

import statistics
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from peaknorm.inspection.advice import untested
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
    "mixed": "both, or drift that turns",
    "unclassed": "too few values",
}


def as_text(facts: Facts) -> str:
    sections = {
        "What was read": _wrapped(facts["notes"] or [_size(facts["study"])]),
        "Batches and pools": _batches(facts),
        "Failed injections": _failed(facts),
        "Gaps": _missing_values(facts),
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
        ("batch", "samples", "pools", "spacing", "widest", "before", "after", "pool RSD", "gaps")
    ]
    batches, remarks = facts["batches"], []
    if len(batches) > _MOST_BATCHES:
        key, worst = ("pool_rsd", "the highest QC RSD")
        if facts["pool_rsd"] is None:
            key, worst = "gaps", "the most missing values"
        remarks.append(
            f"The first rows sum up each column over all {len(batches):,} batches. The others are "
            f"the {_WORST_BATCHES} batches with {worst}. The JSON lists every batch."
        )
        ranked = sorted(batches, key=lambda batch: -(batch[key] or 0))
        batches = [*_ranges(batches), *ranked[:_WORST_BATCHES]]
    for batch in batches:
        counts = (None if batch[key] is None else f"{batch[key]:.7g}" for key in _COUNTS)
        rows.append((batch["name"], *counts, *(_percent(batch[key]) for key in _SHARES)))
    if facts["pool_rsd"] is None:
        return aligned([(*row[:3], row[-1]) for row in rows]) + _wrapped(remarks)
    legend = (
        "Spacing is the median number of samples between pools; before and after count those "
        f"outside the first and last pool. Median pool RSD of the study: {facts['pool_rsd']:.1%}."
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
    names = [f"{quoted(item['id'])} ({item['type']})" for item in facts["failed_injections"]]
    return _wrapped([f"{listed(names, 20) or 'None found'}."])


def _missing_values(facts: Facts) -> list[str]:
    gaps = facts["gaps"]
    if not gaps["features_with_gaps"]:
        return ["None."]
    text = (
        f"{gaps['missing']:.1%} of the cells are missing and {gaps['zeros']:.1%} are zero. Of "
        f"{counted(facts['study']['features'], 'feature')}, {gaps['features_with_gaps']} have a "
        f"gap, {gaps['features_half_empty']} are over half empty, and "
        f"{gaps['features_absent_from_a_batch']} are absent from a whole batch."
    )
    return _wrapped([text])


def _confounding(facts: Facts) -> list[str]:
    if not facts["confounding"]:
        given = "design" in facts["study"]["columns"]
        why = "there are neither batches nor an order"
        if not given and {"batch", "order"} & set(facts["study"]["columns"]):
            why = "no column of the sample table seems to describe the biology"
        return [f"Not checked: {why}."]
    rows = [
        (quoted(item["column"]), item["source"], item["level"], f"{item['share']:.0%}")
        for item in facts["confounding"]
    ]
    return aligned([("column", "with", "confounded", "explained"), *rows], left=(0, 1, 2))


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
    return aligned(rows, left=(0, 3)) + caveat


def _advice(advice: Facts) -> list[str]:
    lines = []
    for step in (*advice["steps"], advice["start"]):
        joint = " " if step["question"].endswith("?") else ": "
        lines.append(f"{step['question']}{joint}{step['answer'].capitalize()}.")
        methods = [f"Methods: {', '.join(step['methods'])}."] if step["methods"] else []
        lines += _wrapped([step["reason"], *methods], "    ")
    closing = "`peaknorm auto` chooses and corrects; `peaknorm compare` ranks every method."
    return [*lines, closing]
