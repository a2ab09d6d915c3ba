"""What several figures of an evaluation share: the run as an axis, and categories as colours."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D

from peaknorm.data.roles import Roles
from peaknorm.numerics import LONG_RUN, Floats, Ints, Mask
from peaknorm.numerics.patterns import thinned
from peaknorm.report import style

TITLES = ("Before", "After")
LN2 = float(np.log(2))
MOST_BANDED = 100  # batches. More bands would merge into one grey
_MOST_IN_LEGEND = 12
_MOST_COLOURED, _STRETCHES = 50, 10  # batches that can each have a look; and else
_NO_GROUP: dict[str, Any] = {"color": "#cbd2d9", "marker": "o"}


def drawn(among: Mask) -> Ints:
    """These injections, or in a long run an even share of them: more would be a solid blot."""
    return thinned(np.flatnonzero(among), max(100, int(among.sum()) * LONG_RUN // len(among)))


def thinning(injections: int) -> str:
    """For the caption of a figure that uses `drawn`."""
    text = f" About {LONG_RUN:,} of the {injections:,} injections are drawn, evenly spread."
    return text if injections > LONG_RUN else ""


@dataclass(frozen=True)
class Run:
    """Where each injection is drawn, and the stretches that mark every other batch."""

    x: Floats
    title: str
    bands: list[tuple[float, float]]
    qcs: Mask

    @classmethod
    def of(cls, roles: Roles) -> "Run":
        x = np.arange(1.0, len(roles.order) + 1)
        keys = {"batch": roles.batch_names, "group": roles.design.group_names}
        by = " and ".join(key for key, names in keys.items() if len(names) > 1)
        title = f"Injections by {by}" if by else "Injections"
        if "order" in roles.found:
            # An order with wide jumps, such as a barcode, would squeeze each batch into a line.
            x = roles.order if np.ptp(roles.order) < 2 * len(x) else x
            title = "Run order"
        starts = np.flatnonzero(np.diff(roles.batch)) + 1
        edges = [*((x[starts - 1] + x[starts]) / 2).tolist(), float(x[-1]) + 1]
        bands = list(zip(edges[::2], edges[1::2], strict=False))
        return cls(x, title, bands if len(roles.batch_names) <= MOST_BANDED else [], roles.pools)

    def frame(self, axes: Axes) -> None:
        boxes = [[(start, 0), (start, 1), (end, 1), (end, 0)] for start, end in self.bands]
        shade = PolyCollection(boxes, color="#eef1f4", linewidth=0, zorder=0)
        shade.set_transform(axes.get_xaxis_transform())
        axes.add_collection(shade, autolim=False)
        room = max(1, 0.01 * np.ptp(self.x))
        axes.set_xlim(self.x[0] - room, self.x[-1] + room)

    def plot(self, axes: Axes, y: Floats, sample_colour: str, **dots: Any) -> None:
        """A point for each injection, with the QCs on top."""
        samples, qcs = drawn(~self.qcs), drawn(self.qcs)
        axes.plot(self.x[samples], y[samples], "o", color=sample_colour, **dots)
        axes.plot(self.x[qcs], y[qcs], "s", color=style.QC, **dots)
        self.frame(axes)


@dataclass(frozen=True)
class Colouring:
    title: str
    codes: Ints  # -1 is grey
    names: Sequence[str]
    looks: Sequence[dict[str, Any]]


def _batches(roles: Roles) -> tuple[Ints, Sequence[str]]:
    """Codes and names. Very many batches are coloured by their tenth of the run."""
    names = roles.batch_names
    if len(names) <= _MOST_COLOURED:
        return roles.batch, names
    stretch = np.arange(len(names)) * _STRETCHES // len(names)
    ends = (np.flatnonzero(stretch == number)[[0, -1]] for number in range(_STRETCHES))
    return stretch[roles.batch], [f"{names[first]} to {names[last]}" for first, last in ends]


def colourings(roles: Roles) -> list[Colouring]:
    """Batch, type and group, as far as the study has them."""
    found = []
    for title, codes, names in (
        ("batch", *_batches(roles)),
        ("group", np.where(roles.samples, roles.design.groups, -1), roles.design.group_names),
    ):
        if len(names) > 1:
            # Groups start further on in the palette, so that they do not look like the rest.
            looks = [style.look(code, 7 * (title == "group")) for code in range(len(names))]
            found.append(Colouring(title, codes, names, looks))
    if not roles.samples.all() or not found:
        kinds = np.select([roles.samples, roles.pools], [0, 1], 2)
        looks = style.looks((style.SAMPLE, style.QC, style.INK))
        names = ("sample", "QC", "other or failed")
        found.insert(int(len(roles.batch_names) > 1), Colouring("type", kinds, names, looks))
    return found


def scatter(axes: Axes, x: Floats, y: Floats, colouring: Colouring) -> None:
    dots = style.dots(len(x))
    # In layers, so that the last batch drawn does not hide the others. QCs stay on top.
    layers = 4 if len(x) > 300 and colouring.title != "type" and len(colouring.names) < 20 else 1
    for layer in range(layers):
        for code in np.unique(colouring.codes):
            own = drawn(colouring.codes == code)[layer::layers]
            look = colouring.looks[code] if code >= 0 else _NO_GROUP
            axes.plot(x[own], y[own], **dots, **look, scalex=False, scaley=False)
    axes.autoscale_view()


def legend(axes: Axes, colouring: Colouring) -> None:
    """To the right of the axes, in a margin of about an inch."""
    codes = np.unique(colouring.codes[colouring.codes >= 0])
    shown = codes[:_MOST_IN_LEGEND]
    handles = [Line2D([], [], linestyle="none", markersize=4, **colouring.looks[c]) for c in shown]
    labels = [style.label(colouring.names[code], 16) for code in shown]
    if (colouring.codes < 0).any():
        handles.append(Line2D([], [], linestyle="none", markersize=4, **_NO_GROUP))
        labels.append("QC or no group")
    if len(codes) > len(shown):
        handles.append(Line2D([], [], linestyle="none"))
        labels.append(f"and {len(codes) - len(shown)} more")
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.01, 1.02)}
    key = axes.legend(handles, [""] * len(labels), fontsize=7, labelspacing=0.3, **place)
    # Set afterwards, since matplotlib drops a label that starts with an underscore.
    for text, name in zip(key.get_texts(), labels, strict=True):
        text.set_text(name)


def limits(*values: Floats, tail: float = 0.0) -> tuple[float, float]:
    """One range for several panels, which may leave out a `tail` percent at each end."""
    finite = np.concatenate([np.ravel(part) for part in values])
    finite = finite[np.isfinite(finite)]
    low, high = np.percentile(finite, [tail, 100 - tail]) if finite.size else (0.0, 0.0)
    room = 0.07 * (high - low) + 0.01
    return float(low - room), float(high + room)
