"""The injections that are failed, mostly missing or named by the user."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from peaknorm import Context, InputError, Study
from peaknorm.data.ids import unpacked
from peaknorm.messages import did_you_mean, quoted
from peaknorm.numerics import Mask
from peaknorm.toolkit import quality


def named(ids: pd.Index, given: Sequence[str] | None, kind: str) -> Mask:
    wanted = unpacked(given or (), ids)
    for name in wanted:
        if name not in ids:
            raise InputError(
                f"--drop-{kind}s names {quoted(name)}, but the study has no such {kind}.",
                did_you_mean(name, ids) or "Give ids as they stand in the matrix.",
            )
    return np.asarray(ids.isin(wanted))


def unsound(study: Study, drop_failed: bool, max_missing: float | None) -> dict[str, Mask]:
    """The injections that break a rule, by reason. Blanks and dilutions are weak by design."""
    roles, found = study.roles, {}
    if drop_failed:
        if study.scale == "other":
            raise InputError(
                "Failed injections cannot be identified after an earlier step rescaled the values.",
                "Run filter before that step.",
            )
        for why in sorted(set(roles.failures) - {""}):
            found[f"failed injection: {why}"] = np.array(roles.failures) == why
    if max_missing is not None:
        missing = (~quality.detected(study)).mean(axis=0)
        judged = roles.samples | roles.pools | roles.failed
        reason = f"over {100 * max_missing:g}% of the features not detected"
        found[reason] = judged & (missing > max_missing)
    return found


def reject(context: Context, injections: dict[str, Mask], flag_only: bool) -> None:
    for reason, where in injections.items():
        (context.flag_injections if flag_only else context.drop_injections)(where, reason)
