"""Plan a run order, so that neither batch nor drift can be mistaken for the biology."""

from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data import ids
from peaknorm.errors import InputError
from peaknorm.manifests.parameters import command_options, complete
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import Floats, Ints
from peaknorm.roles import columns, injection_types

_MOST_CODES = 6  # a column of numbers with no more values than this is balanced as groups


@dataclass(frozen=True)
class _Injection:
    kind: str
    sample: int | None = None


def sequence(samples: pd.DataFrame, /, **settings: Any) -> pd.DataFrame:
    """A randomized run order for the samples, which are indexed by id.

    The settings are those of `peaknorm sequence`, with `_` for `-`. The result has one row for
    each injection, and serves as the study's sample table once the run is measured.
    """
    messages = Messages()
    table = plan_run(samples, settings, messages)
    messages.emit()
    return table


def plan_run(samples: pd.DataFrame, given: dict[str, Any], messages: Messages) -> pd.DataFrame:
    plan = SimpleNamespace(**complete(given, command_options("sequence"), "sequence"))
    samples = _study_samples(samples, messages)
    names = [columns.named(samples, name, "--design", "sample") for name in plan.design or ()]
    if not names and samples.shape[1]:
        messages.warn(
            "The order is random, but no groups were balanced. Name their columns with --design; "
            f"the list has {listed(map(quoted, samples.columns))}."
        )
    rng = np.random.default_rng(plan.seed)
    strata = _strata(samples, names, rng)
    batches = _dealt(strata, -(-len(samples) // plan.batch_size), rng)
    runs = []
    for number, own in enumerate(batches):
        queue = _spread(own, strata, rng)
        for sample in _spread(own, strata, rng)[: plan.replicates_within]:
            # Half a batch away, so that the pair shows the drift and not only the noise.
            queue.insert((queue.index(sample) + 1 + len(queue) // 2) % (len(queue) + 1), sample)
        earlier = _spread(batches[number - 1], strata, rng) if number else []
        for sample in earlier[: plan.replicates_across]:
            queue.insert(int(rng.integers(len(queue) + 1)), sample)
        runs.append(_with_controls(queue, plan))
    table = _as_table(runs, samples, messages)
    kinds = ", ".join(f"{n} {kind}" for kind, n in table["sampleType"].value_counts().items())
    messages.note(
        f"{counted(len(samples), 'sample')} in {counted(len(runs), 'batch')}: "
        f"{counted(len(table), 'injection')} ({kinds})."
    )
    if names:
        messages.note(f"Balanced over batches and order: {listed(map(quoted, names))}.")
    return table


def _study_samples(samples: pd.DataFrame, messages: Messages) -> pd.DataFrame:
    if not isinstance(samples, pd.DataFrame):
        raise InputError(
            f"The sample list is a {type(samples).__name__}.", "Give a DataFrame indexed by id."
        )
    names = ids.as_text(samples.index)
    if "" in names:
        raise InputError("A sample in the list has no id.", "Put the ids in the first column.")
    if repeats := ids.repeated(names):
        raise InputError(
            f"The list has more than one row for {listed(map(quoted, repeats), 3)}.",
            "Put the ids in the first column, each once; --replicates-within adds repeats.",
        )
    samples = samples.set_axis(ids.index_of(names))
    samples.columns = ids.index_of(ids.made_unique(ids.as_text(samples.columns)))
    unset = dict.fromkeys(("type_column", "qc_label", "blank_label"))
    real = injection_types.sample_types(samples, unset, Messages())[2]
    if not real.all():
        left = counted(int((~real).sum()), "row")
        messages.note(f"Left out {left} of QCs, blanks or the like, since the plan adds its own.")
    if not real.any():
        raise InputError("The list holds no study samples.", "Give one row for each sample.")
    return samples[real]


def _strata(samples: pd.DataFrame, names: list[str], rng: np.random.Generator) -> Ints:
    """A code for each combination of groups. A quantity is cut into thirds."""
    groups, thirds = [np.zeros(len(samples), np.int64)], []
    for name in names:
        cells = columns.labels(samples[name])
        codes, levels = columns.coded(cells)
        values = columns.numbers(cells)
        if values is None or len(levels) <= _MOST_CODES:
            groups.append(codes)
        else:
            ranks = np.lexsort((rng.random(len(values)), values)).argsort()
            thirds.append(np.where(np.isnan(values), -1, 3 * ranks // (codes >= 0).sum()))
    return np.unique(np.column_stack(groups + thirds), axis=0, return_inverse=True)[1].ravel()


def _dealt(strata: Ints, count: int, rng: np.random.Generator) -> list[Ints]:
    """Dealt like cards, so that no batch has two more of a stratum than another."""
    deck = np.lexsort((rng.random(len(strata)), strata))
    return [deck[start::count] for start in rng.permutation(count)]


def _spread(members: Ints, strata: Ints, rng: np.random.Generator) -> list[int]:
    """A random order in which each stratum is spread evenly from start to end."""
    places: Floats = np.empty(len(members))
    for stratum in np.unique(strata[members]):
        inside = strata[members] == stratum
        size = int(inside.sum())
        places[inside] = (rng.permutation(size) + rng.random(size)) / size
    return members[np.argsort(places)].tolist()


def _with_controls(queue: list[int], plan: SimpleNamespace) -> list[_Injection]:
    # Blanks undo the conditioning, so none comes between the first pool and the last.
    run = [_Injection("blank")] * (plan.n_blanks - plan.n_blanks // 2)
    run += [_Injection("conditioning")] * plan.n_conditioning
    for place, sample in enumerate(queue):
        if plan.pool_every and place % plan.pool_every == 0:
            run.append(_Injection("pool"))
        run.append(_Injection("sample", sample))
    if plan.pool_every:
        run.append(_Injection("pool"))
    return run + [_Injection("blank")] * (plan.n_blanks // 2)


def _as_table(
    runs: list[list[_Injection]], samples: pd.DataFrame, messages: Messages
) -> pd.DataFrame:
    injections = [injection for run in runs for injection in run]
    specimens = [None if one.sample is None else samples.index[one.sample] for one in injections]
    width = len(str(len(runs)))
    planned = {
        "sampleType": [injection.kind for injection in injections],
        "injectionOrder": np.arange(1, len(injections) + 1),
        "batch": [f"B{n:0{width}d}" for n, run in enumerate(runs, 1) for _ in run],
        "specimen": specimens,
    }
    taken = {columns.plain(name) for name in planned}
    clashes = [name for name in samples.columns if columns.plain(name) in taken]
    if clashes:
        messages.warn(
            f"The plan sets new values for {listed(map(quoted, clashes))}. The list's own values "
            "are kept in columns that start with listed_."
        )
    own = samples.astype(object).rename(columns={name: f"listed_{name}" for name in clashes})
    table = pd.concat(
        [pd.DataFrame(planned), own.reindex(specimens).reset_index(drop=True)], axis=1
    )
    return table.set_axis(ids.index_of(_names(injections, list(samples.index))))


def _names(injections: list[_Injection], samples: list[str]) -> list[str]:
    """A sample's first injection has the sample's own id, whatever that is."""
    names, seen, taken = [], set(), set(samples)
    width = len(str(len(injections)))
    for place, injection in enumerate(injections, 1):
        if injection.sample is None:
            name = f"{injection.kind}_{place:0{width}d}"
        elif injection.sample in seen:
            name = f"{samples[injection.sample]}_rep"
        else:
            seen.add(injection.sample)
            names.append(samples[injection.sample])
            continue
        tries = (name if n == 1 else f"{name}{n}" for n in range(1, len(taken) + 2))
        names.append(next(free for free in tries if free not in taken))
        taken.add(names[-1])
    return names
