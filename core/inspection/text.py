"""An inspection as plain text, for a terminal."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from peaknorm.inspection.advice import untested
from peaknorm.messages import aligned, counted, listed, quoted

Facts = Mapping[str, Any]
_WIDTH = 100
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
    for batch in facts["batches"]:
        spacing = batch["pool_spacing"]
        rows.append(
            (
                *(batch[key] for key in ("name", "samples", "pools")),
                None if spacing is None else f"{spacing:g}",
                *(batch[key] for key in ("widest_spacing", "before_first_pool", "after_last_pool")),
                _percent(batch["pool_rsd"]),
                _percent(batch["gaps"]),
            )
        )
    if facts["pool_rsd"] is None:
        return aligned([(*row[:3], row[-1]) for row in rows])
    legend = (
        "Spacing is the median number of samples between pools; before and after count those "
        f"outside the first and last pool. Median pool RSD of the study: {facts['pool_rsd']:.1%}."
    )
    return aligned(rows) + _wrapped([legend])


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
