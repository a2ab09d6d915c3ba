"""What was read, what is wrong with the design, and which methods suit the study."""

import json
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from peaknorm import door
from peaknorm.data.documents import as_plain_json
from peaknorm.data.study import Study
from peaknorm.inspection import effects
from peaknorm.inspection.advice import CURVE_QCS, Signs, advise
from peaknorm.inspection.confounding import find_confounding
from peaknorm.inspection.subjects import subject_facts
from peaknorm.inspection.survey import Survey
from peaknorm.inspection.text import as_text
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import Floats, Ints, members
from peaknorm.numerics.summaries import copies, count, mad, median, rsd, sd

FORMAT_VERSION = 1
_WIDE_SPACING = 15
_LEAST_QC_PAIRS = 10
_LEAST_SHARED_VALUES = 4  # fewer may be equal by chance


@dataclass(frozen=True, repr=False)
class Inspection:
    """`facts` is what `to_json` writes; docs/inspect.md describes it."""

    facts: dict[str, Any]

    @property
    def effects(self) -> pd.DataFrame:
        """Each feature's `effect`, and its `size` as an SD of ln intensity."""
        return pd.DataFrame(self.facts["effects"]["features"]).set_index("feature")

    def to_json(self) -> str:
        return json.dumps(self.facts, indent=2, allow_nan=False) + "\n"

    def _repr_html_(self) -> str:
        return door.as_html(self)

    def __str__(self) -> str:
        return as_text(self.facts)

    __repr__ = __str__


def inspect(study: Study, /, **options: Any) -> Inspection:
    """Examine a study. The options are those of `peaknorm inspect`, with `_` for `-`."""
    return Inspection(examine(Survey.of(study, options, "inspect")))


def examine(survey: Survey) -> dict[str, Any]:
    study, roles = survey.study, survey.roles
    batches = _batches(survey)
    confounding = find_confounding(survey)
    classes = effects.classify(survey)
    counts = {name: int((classes["effect"] == name).sum()) for name in effects.CLASSES}
    signs = Signs(
        {name: number / max(sum(counts.values()), 1) for name, number in counts.items()},
        [batch["pools"] for batch in batches],
        confounding,
        _dilution(survey),
        _hidden_share(survey),
        effects.testable(survey) if sum(counts.values()) else (),
    )
    said = Messages()
    said.extend(study.messages)
    said.extend(survey.messages)
    for warning in survey.qc_materials.warnings:
        said.warn(warning)
    _warn_of_design(survey, batches, said)
    if copied := _copies(survey):
        pairs = (f"{quoted(one['feature'])} equals {quoted(one['copy_of'])}" for one in copied)
        said.warn(
            f"The table has exact copies of {counted(len(copied), 'feature')}: {listed(pairs, 3)}. "
            "A peak that is listed twice counts twice in totals and tests, so keep one of each."
        )
    for item in confounding:
        if item.level != "none":
            said.warn(item.sentence)
    of_subjects = subject_facts(survey, said)
    facts = {
        "format_version": FORMAT_VERSION,
        "format": "peaknorm-inspection",
        "study": {
            "features": len(study.matrix),
            "injections": study.matrix.shape[1],
            "scale": study.scale,
            "samples": roles.samples.sum(),
            "pools": (roles.pools | survey.failed_pools).sum(),
            "blanks": roles.blanks.sum(),
            **{role: roles.amount(role) for role in ("replicates", "standards", "controls")},
            "columns": dict(survey.columns),
        },
        "batches": batches,
        "pool_rsd": _qc_rsd(survey.logs_of(injections=np.flatnonzero(survey.pools))),
        "failed_injections": [
            {"id": name, "type": "sample" if sample else "pool", "reason": reason}
            for name, sample, reason in zip(
                study.matrix, roles.samples, roles.failures, strict=True
            )
            if reason
        ],
        "gaps": _missing_values(survey),
        "copies": copied,
        "confounding": [asdict(item) for item in confounding],
        **({"subjects": of_subjects} if of_subjects else {}),
        "qc_materials": {
            ("witness" if key == "evidence" else key): value
            for key, value in asdict(survey.qc_materials).items()
        },
        "loading": signs.dilution,
        "hidden_share": signs.hidden,
        "advice": asdict(advise(survey, signs)),
        "notes": said.notes,
        "warnings": said.warnings,
        "effects": {
            "tested": list(signs.tested),
            "counts": counts | {"unclassed": len(classes) - sum(counts.values())},
            "features": classes.round(4).rename_axis("feature").reset_index().to_dict("records"),
        },
    }
    return as_plain_json(facts)


def _in_run_order(survey: Survey, inside: Ints) -> Ints:
    return inside[np.argsort(survey.roles.order[inside])]


def _batches(survey: Survey) -> list[dict[str, Any]]:
    roles, rows = survey.roles, []
    real = roles.samples | roles.pools
    for name, inside in zip(roles.batch_names, roles.batches(), strict=True):
        run = _in_run_order(survey, inside[real[inside]])
        if not len(run):
            continue
        places, logs = np.flatnonzero(roles.pools[run]), survey.logs_of(injections=run)
        timed = "order" in roles.found and len(places) > 0
        between = np.diff(places) - 1
        between = between[between > 0] if timed else between[:0]
        rows.append(
            {
                "name": name,
                "injections": len(inside),
                "samples": roles.samples[inside].sum(),
                "pools": len(places),
                "pool_spacing": np.median(between) if len(between) else None,
                "widest_spacing": between.max() if len(between) else None,
                "before_first_pool": places[0] if timed else None,
                "after_last_pool": len(run) - 1 - places[-1] if timed else None,
                "pool_rsd": _qc_rsd(logs[:, places]),
                "gaps": np.isnan(logs).mean(),
            }
        )
    return rows


def _qc_rsd(logs: Floats) -> float:
    return float(median(rsd(np.exp(logs))))


def _missing_values(survey: Survey) -> dict[str, Any]:
    roles = survey.roles
    real = roles.samples | roles.pools
    absent = ~survey.study.detected[:, real]
    missing = np.isnan(survey.study.values)[:, real].mean()
    batch = roles.batch[real]
    whole_batch = np.any(
        [absent[:, inside].all(axis=1) for inside in members(batch) if len(inside)], axis=0
    )
    return {
        "missing": missing,
        "zeros": absent.mean() - missing,
        "features_with_gaps": absent.any(axis=1).sum(),
        "features_half_empty": (absent.mean(axis=1) > 0.5).sum(),
        "features_absent_from_a_batch": whole_batch.sum(),
    }


def _copies(survey: Survey) -> list[dict[str, str]]:
    """The features that equal an earlier one in every injection."""
    first, ids = copies(survey.logs_of()), survey.study.matrix.index
    rows = np.flatnonzero(first >= 0)
    rows = rows[count(survey.logs_of(rows)) >= _LEAST_SHARED_VALUES]
    return [{"feature": ids[row], "copy_of": ids[int(first[row])]} for row in rows.tolist()]


def _some_features(survey: Survey) -> Ints:
    features = len(survey.study.matrix)
    return np.arange(0, features, 1 + features // 1000)


def _dilution(survey: Survey) -> float:
    """The robust SD of the samples' overall ln level, inside their batches."""
    levels, samples, rows = [np.zeros(0)], survey.samples, _some_features(survey)
    for inside in survey.roles.batches():
        cells = survey.logs_of(rows, inside[samples[inside]])
        cells -= median(cells)[:, None]
        levels.append(median(cells, axis=0))
    return float(np.nan_to_num(mad(np.concatenate(levels))))


def _hidden_share(survey: Survey) -> float | None:
    """The first principal component of the differences between neighbouring QCs."""
    rows, pools = _some_features(survey), survey.pools
    runs = (_in_run_order(survey, at[pools[at]]) for at in survey.roles.batches())
    # Pairs that share no QC are independent, which the allowance for chance assumes.
    steps = np.column_stack([np.diff(survey.logs_of(rows, run))[:, ::2] for run in runs])
    steps = steps[count(steps) > 0.8 * steps.shape[1]]
    steps = steps - median(steps, axis=0)
    steps = steps[sd(steps) > 0]
    if min(steps.shape) < _LEAST_QC_PAIRS:
        return None
    sizes = np.linalg.svd(np.nan_to_num(steps / sd(steps)[:, None]), compute_uv=False) ** 2
    chance = (steps.shape[0] ** -0.5 + steps.shape[1] ** -0.5) ** 2
    return max(0.0, float(sizes[0] / sizes.sum() - chance))


def _warn_of_design(survey: Survey, batches: list[dict[str, Any]], said: Messages) -> None:
    def warn_of(names: list[str], problem: str) -> None:
        if names:
            which = f" ({listed(map(quoted, names))})" if len(batches) > 1 else ""
            verb = "has" if len(names) == 1 else "have"
            said.warn(f"{counted(len(names), 'batch')}{which} {verb} {problem}.")

    if not survey.roles.pools.any():
        return
    warn_of(
        [batch["name"] for batch in batches if batch["pools"] < CURVE_QCS],
        f"fewer than {CURVE_QCS} usable QCs, too few to estimate the drift from the QCs alone",
    )
    warn_of(
        [b["name"] for b in batches if b["before_first_pool"] or b["after_last_pool"]],
        "samples before the first QC or after the last, where the QCs cannot show the drift",
    )
    warn_of(
        [b["name"] for b in batches if (b["widest_spacing"] or 0) > _WIDE_SPACING],
        f"over {_WIDE_SPACING} samples in a row between two QCs",
    )
