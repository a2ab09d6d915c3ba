"""The matplotlib figure that every report draws on. pyplot never hears of it."""

import base64
import io
from html import escape
from typing import Any

import matplotlib
import matplotlib.figure

_TRUETYPE = 42  # matplotlib's default, Type 3, cannot be edited, and many journals refuse it
_PIXELS_PER_INCH = 100  # on a notebook's page


class Figure(matplotlib.figure.Figure):
    """It saves its text as text, and shows itself in a notebook above its `caption`."""

    caption = ""

    def savefig(self, fname: Any, **options: Any) -> None:
        from matplotlib.backends.backend_pdf import PdfPages

        fonts: dict[Any, Any] = {"svg.fonttype": "none"}
        # PdfPages embeds its fonts when it is closed, by the user's setting. The two must agree.
        if not isinstance(fname, PdfPages):
            fonts |= {"pdf.fonttype": _TRUETYPE, "ps.fonttype": _TRUETYPE}
        with matplotlib.rc_context(fonts):
            super().savefig(fname, **options)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        """A notebook shows one of the two. The plain image serves where HTML cannot."""
        stream = io.BytesIO()
        self.savefig(stream, format="png", dpi="figure", facecolor="auto", transparent=False)
        png = base64.b64encode(stream.getvalue()).decode()
        width = round(self.get_figwidth() * _PIXELS_PER_INCH)
        page = (
            f'<div class="tex2jax_ignore mathjax_ignore" style="max-width:{width}px">'
            f'<img alt="{escape(self.caption.split(". ")[0])}" style="width:100%" '
            f'src="data:image/png;base64,{png}">'
            f'<div style="opacity:0.75;font-size:0.92em">{escape(self.caption)}</div></div>'
        )
        return {"text/html": page, "image/png": png}
