"""One known matrix, and ways to write it as a hand-made table."""

import numpy as np
import pandas as pd

COMPOUNDS = [
    *("ADP", "alanine", "betaine", "choline", "citrate", "creatinine", "fumarate", "glucose"),
    *("glycine", "lactate", "malate", "PC 34:1", "serine", "taurine", "urea", "UDP-GlcNAc"),
]
INJECTIONS = [f"{group}{n}" for group in "AB" for n in range(1, 7)]
RANDOM = np.random.default_rng(1)
# Features in rows.
TRUTH = pd.DataFrame(
    (RANDOM.lognormal(11, 2, (16, 1)) * RANDOM.lognormal(0, 0.25, (16, 12))).round(2),
    COMPOUNDS,
    INJECTIONS,
)
GROUPS = ["lean"] * 6 + ["obese"] * 6
WEIGHTS = RANDOM.uniform(10, 50, 12).round(1)
OTHER = RANDOM.uniform(1, 9, 16).round(3)


def text(frame, corner="", before=(), after=()):
    """The table as CSV, with more columns before and after its own."""
    sides = [pd.DataFrame(dict(side), index=frame.index) for side in (before, after)]
    return pd.concat([sides[0], frame, sides[1]], axis=1).rename_axis(corner).to_csv()


def line(*cells):
    return ",".join(map(str, cells)) + "\n"


def under_header(table, *rows):
    header, rest = table.split("\n", 1)
    return header + "\n" + "".join(rows) + rest


def assert_truth(study):
    np.testing.assert_array_equal(study.values, TRUTH.to_numpy())


ANONYMOUS = TRUTH.set_axis([f"k{n}" for n in range(16)])
