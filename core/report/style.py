"""One look for every figure: Okabe and Ito's colours, and shapes where colours run out."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator
from PIL import Image

from peaknorm.report.canvas import Figure
from peaknorm.report.glyphs import printable

BLUE, ORANGE, GREEN, PINK = "#0072b2", "#e69f00", "#009e73", "#cc79a7"
SKY, RED, INK, GREY = "#56b4e9", "#d55e00", "#1f2933", "#9aa5b1"
# The last three are from Paul Tol's muted scheme.
PALETTE = (BLUE, ORANGE, GREEN, PINK, SKY, RED, INK, "#332288", "#999933", "#882255")
MARKERS = ("o", "^", "s", "D", "v")
BEFORE, AFTER, SAMPLE, QC = GREY, BLUE, SKY, RED
WIDTH, DPI = 7.2, 170

_SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 7.5,
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "text.color": INK,
    "svg.fonttype": "none",  # text stays text, to be edited
    "svg.hashsalt": "peaknorm",  # the same ids in every run
    "axes.titlesize": 8.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.titley": 1.0,  # to place it automatically, matplotlib lays out every tick once more
    "axes.labelcolor": INK,
    "axes.edgecolor": "#7b8794",
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=PALETTE),
    "legend.frameon": False,
    "legend.handletextpad": 0.4,
    "legend.handlelength": 1.2,
    "legend.columnspacing": 1.2,
    "lines.linewidth": 1.2,
    **{f"{axis}tick.color": "#52606d" for axis in "xy"},
    **{f"{axis}tick.labelsize": 7 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
}


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context():
        # A user's own matplotlibrc must not change a report.
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SETTINGS)
        yield


@contextmanager
def panels(
    rows: int = 1,
    columns: int = 1,
    height: float = 2.4,
    *,
    left: float = 0.6,
    right: float = 0.12,
    top: float = 0.28,
    bottom: float = 0.42,
    across: float = 0.55,
    down: float = 0.62,
) -> Iterator[tuple[Figure, list[list[Axes]]]]:
    """A figure as wide as the page, and its axes by row. Draw inside the `with` block.

    All sizes are inches. Margins are fixed, since an automatic layout draws everything twice.
    """
    with _styled():
        figure = Figure((WIDTH, height), DPI)
        wide = (WIDTH - left - right - across * (columns - 1)) / columns
        high = (height - top - bottom - down * (rows - 1)) / rows

        def panel(row: int, column: int) -> Axes:
            x, y = left + column * (wide + across), height - top - high - row * (high + down)
            axes = figure.add_axes((x / WIDTH, y / height, wide / WIDTH, high / height))
            for axis, length in ((axes.xaxis, wide / 0.6), (axes.yaxis, high / 0.24)):
                ticks = int(np.clip(length, 3, 6))
                axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
            return axes

        yield figure, [[panel(row, column) for column in range(columns)] for row in range(rows)]


def label(text: object, width: int = 28) -> str:
    """Users' text, fit for a figure."""
    shown = printable(str(text))
    return shown if len(shown) <= width else shown[: width - 1] + "…"


def look(code: int, start: int = 0) -> dict[str, Any]:
    """The colour and marker of a category, for `Axes.plot`. The first 50 are distinct."""
    return {
        "color": PALETTE[(start + code) % len(PALETTE)],
        "marker": MARKERS[code // len(PALETTE) % len(MARKERS)],
    }


def looks(colours: Sequence[str]) -> list[dict[str, Any]]:
    """For three kinds of point: circles, squares and triangles."""
    return [{"color": c, "marker": marker} for c, marker in zip(colours, "os^", strict=True)]


def dots(count: int) -> dict[str, Any]:
    """For `Axes.plot`: points that get smaller and paler as they get more."""
    return {
        "linestyle": "none",
        "markeredgewidth": 0,
        "markersize": float(np.clip(16 / max(count, 1) ** 0.27, 1.6, 4.5)),
        "alpha": 0.9 if count < 300 else 0.7,
    }


def to_svg(figure: Figure) -> bytes:
    stream = io.BytesIO()
    with _styled():
        figure.savefig(stream, format="svg", metadata={"Date": None})
    return stream.getvalue()


def to_png(figure: Figure) -> bytes:
    with _styled():
        canvas = FigureCanvasAgg(figure)
        canvas.draw()  # type: ignore[no-untyped-call]
        pixels = np.asarray(canvas.buffer_rgba())  # type: ignore[no-untyped-call]
    # A palette makes the file a third of the size, and is quicker to compress.
    image = Image.fromarray(pixels).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    # The octree averages the paper with its near-whites, which would show as a grey box.
    image.putpalette([255 if level > 250 else level for level in image.getpalette() or ()])
    stream = io.BytesIO()
    image.save(stream, "PNG", compress_level=4)
    return stream.getvalue()
