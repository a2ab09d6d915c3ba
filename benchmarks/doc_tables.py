"""Rewrite the marked tables of README.md and docs/accuracy.md from the stored results.

A table stands between the lines `<!-- results: NAME -->` and `<!-- end of results -->`. One whose
part of accuracy.py has no results is left as it is.
"""

import argparse
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import stored
from simulations import SCENARIOS
from studies import SCORED

HERE = Path(__file__).resolve().parent
PAGES = (HERE.parent / "README.md", HERE.parent / "docs" / "accuracy.md")
MARKED = re.compile(r"(<!-- results: (\S+) -->\n)(.*?)(<!-- end of results -->)", re.DOTALL)
LEAST_KEPT = 0.90
LAYOUTS = ("random", "runs", "sorted")
Lines = list[list[str]]  # the header, then the rows


def peer_scores() -> pd.DataFrame:
    return pd.read_csv(HERE / "peer-scores.tsv", sep="\t")


def best_peers(peers: pd.DataFrame) -> pd.DataFrame:
    """For each study, the least noise among the peers that are not known to erase the change."""
    eligible = peers[~(peers.kept < LEAST_KEPT)]
    return eligible.loc[eligible.groupby("study").noise.idxmin()].set_index("study")


def by_study(runs: pd.DataFrame) -> pd.DataFrame:
    """Noise, and recovery in each layout, as means over the seeds."""
    kept = runs.pivot_table("kept", "study", "layout")
    return runs.groupby("study")[["raw", "noise"]].mean().join(kept).loc[_studies(runs)]


def studies(runs: pd.DataFrame) -> Lines:
    ours, best = by_study(runs), best_peers(peer_scores())
    ratio = ours.noise / best.noise[ours.index]
    noise = ["Noise, uncorrected", "Best published", "`auto`", "Ratio"]
    lines = [["Study", *noise, "Recovery: random", "runs", "sorted", "The same, best published"]]
    for name, row in ours.iterrows():
        peer = best.loc[name]
        noise = [f"{row.raw:.3f}", f"{peer.noise:.3f} {peer.peer}", f"{row.noise:.3f}"]
        theirs = " / ".join(_number(peer[layout]) for layout in ("kept", "runs", "sorted"))
        lines.append([name, *noise, *map(_number, [ratio[name], *row[[*LAYOUTS]]]), theirs])
    mean = _number(np.exp(np.log(ratio).mean(skipna=False)))
    return [*lines, [f"Geometric mean of {len(ours)}", "", "", "", mean, "", "", "", ""]]


def verdicts(runs: pd.DataFrame) -> Lines:
    lines = [["Study", "Chosen", "Cells lost", "Verdict (recovery): random", "runs", "sorted"]]
    for name in _studies(runs):
        own = runs[runs.study == name]
        plain = own[own.layout == "unchanged"]
        cells = [
            "; ".join(
                f"{run.level} ({_number(run.kept)})"
                + ("" if run.method in set(plain.method) else f" with {run.method}")
                for run in own[own.layout == layout].itertuples()
            )
            for layout in LAYOUTS
        ]
        lost = f"{100 * plain.lost.max():.2g}%"
        lines.append([name, ", ".join(plain.method.unique()), lost, *cells])
    return lines


def peers(runs: pd.DataFrame) -> Lines:
    ours, scores = by_study(runs), peer_scores()
    lines = [["Method", *ours.index], ["**`auto`**", *map(_with_kept, ours.noise, ours.random)]]
    for (peer, code), own in scores.groupby(["peer", "code"]):
        own = own.set_index("study").reindex(ours.index)
        lines.append([f"{peer} ({code})", *map(_with_kept, own.noise, own.kept)])
    return lines


def planted(runs: pd.DataFrame) -> Lines:
    columns = {
        "Random groups: uncorrected": ("random", "raw"),
        "`auto`, nothing planted": ("random", "unplanted"),
        "`auto`": ("random", "t_test"),
        "Controls first: uncorrected": ("sorted", "raw"),
        "`auto`, t-test": ("sorted", "t_test"),
        "`auto`, the report's test": ("sorted", "report"),
    }
    rates = pd.DataFrame(
        {
            title: runs[runs.layout == layout].groupby("study")[column].mean()
            for title, (layout, column) in columns.items()
        }
    ).loc[_studies(runs)]
    lines = [[name, *map(_percent, row)] for name, row in rates.iterrows()]
    return [["Study", *columns], *lines, ["Mean", *map(_percent, rates.mean())]]


def simulations(runs: pd.DataFrame) -> Lines:
    rates = {
        "False positives: uncorrected": "raw",
        "perfect instrument": "truth",
        "`auto`": "t_test",
        "`auto`, the report's test": "report",
    }
    lines = [["Scenario", *rates, "Recovery", "SD over true"]]
    for name in _in_order(runs.scenario, SCENARIOS):
        own = runs[runs.scenario == name]
        cells = [_with_error(own[column]) for column in rates.values()]
        lines.append([name, *cells, _number(own.kept.mean()), _number(own.sd_over_true.mean())])
    return lines


# Each table, and the part of the results that it is made from.
TABLES = {
    "studies": (studies, "layouts"),
    "verdicts": (verdicts, "layouts"),
    "peers": (peers, "layouts"),
    "planted": (planted, "planted"),
    "simulations": (simulations, "simulations"),
}


def markdown(name: str, folder: Path) -> str | None:
    make, part = TABLES[name]
    runs = stored.read(folder, part)
    if runs.empty:
        return None
    header, *rows = (f"| {' | '.join(cells)} |" for cells in make(runs))
    # Without the blank lines, some renderers take a marker for a part of the table.
    return "\n".join(["", header, "|---" * (header.count("|") - 1) + "|", *rows, "", ""])


def rewritten(page: str, folder: Path) -> str:
    return MARKED.sub(lambda m: m[1] + (markdown(m[2], folder) or m[3]) + m[4], page)


def _studies(runs: pd.DataFrame) -> list[str]:
    return _in_order(runs.study, SCORED)


def _in_order(present: Iterable[str], order: Iterable[str]) -> list[str]:
    return sorted(set(present), key=list(order).index)


def _number(value: float) -> str:
    return "-" if np.isnan(value) else f"{value:z.2f}"


def _percent(share: float) -> str:
    return "-" if np.isnan(share) else f"{share:.1%}"


def _with_kept(noise: float, kept: float) -> str:
    return "-" if np.isnan(noise) else f"{noise:.3f}" + ("" if np.isnan(kept) else f" ({kept:.2f})")


def _with_error(shares: pd.Series) -> str:
    return _percent(shares.mean()) + (f" ({100 * shares.sem():.1f})" if shares.count() > 1 else "")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--show", type=Path, metavar="DIR", help="only print the tables of the results in DIR"
    )
    if folder := parser.parse_args().show:
        print(*filter(None, (markdown(name, folder) for name in TABLES)), sep="")
        return
    for page in PAGES:
        page.write_text(rewritten(page.read_text("utf-8"), stored.FOLDER), "utf-8")


if __name__ == "__main__":
    main()
