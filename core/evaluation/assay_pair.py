"""One assay's share of the two tables that are evaluated."""

from collections.abc import Mapping
from typing import Any

from peaknorm.data import assays
from peaknorm.data.study import Study
from peaknorm.engine import by_assay
from peaknorm.manifests.parameters import command_options
from peaknorm.messages import Messages


def of_one_assay(
    before: Study, after: Study, given: Mapping[str, Any], messages: Messages
) -> tuple[Study, Study, Mapping[str, Any]]:
    """BEFORE, AFTER and the settings. Ordinary studies come back as they are."""
    if assays.names(after) and not assays.names(before):
        name, after = by_assay.chosen(after, given.get("assay"), "evaluate")
    else:
        name, part = by_assay.chosen(before, given.get("assay"), "evaluate")
        if name is None:
            return before, after, given
        given = by_assay.settings_for(part, before, given, command_options("evaluate"))
        if assays.names(after):
            after = by_assay.chosen(after, name, "evaluate")[1]
        else:
            after = _of_bare_matrix(after, name, part, before)
        before = part
    messages.note(f"Only the assay {name} is evaluated.")
    return before, after, {**given, "assay": None}


def _of_bare_matrix(after: Study, name: str, part: Study, whole: Study) -> Study:
    """Without its metadata, as in Galaxy, AFTER does not say which features are whose."""
    rows = ~after.matrix.index.isin(whole.matrix.index.difference(part.matrix.index))
    if not rows.any():
        return after  # pairing refuses it, and says what the tables hold
    # An injection with no value was dropped from this assay, or was never in it.
    empty = after.matrix[rows].isna().all()
    columns = ~empty | empty.index.isin(part.matrix.columns[part.matrix.isna().all()])
    columns &= ~empty.index.isin(whole.matrix.columns.difference(part.matrix.columns))
    own = after.select(injections=columns.tolist(), features=rows.tolist())
    own.provenance = [step for step in own.provenance if step.get(assays.COLUMN, name) == name]
    return own
