"""The look of every chart, and its way from matplotlib into a page."""

import io
import re
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from wastetwin.analysis.report.parts.palette import COLOURS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# As wide as a phone, so that a chart's text is legible without zooming; pages set them in a grid.
_WIDTH_IN = 4.0
HEIGHT_IN = 2.4
_STYLE: dict[str, Any] = {
    "svg.fonttype": "none",  # text stays text: small, searchable and in any script
    "text.parse_math": False,  # a currency may be "$"
    "font.size": 10,
    "text.color": COLOURS["ink"],
    "axes.labelcolor": COLOURS["muted"],
    "axes.edgecolor": COLOURS["muted"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.axisbelow": True,
    "grid.color": COLOURS["rule"],
    "xtick.color": COLOURS["muted"],
    "ytick.color": COLOURS["muted"],
    "ytick.major.size": 0,
}


def svg_chart(
    draw: Callable[["Axes"], None], description: str, height_in: float = HEIGHT_IN
) -> Markup:
    """Inline SVG of what `draw` puts on the axes. The description is for screen readers."""
    from matplotlib import style
    from matplotlib.figure import Figure

    svg = io.StringIO()
    # The salt makes the ids the same on every run, and different from chart to chart.
    with style.context(["default", _STYLE | {"svg.hashsalt": description}]):
        figure = Figure(figsize=(_WIDTH_IN, height_in), layout="constrained")
        draw(figure.add_subplot())
        with warnings.catch_warnings():  # the browser's fonts draw the text, not matplotlib's
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            figure.savefig(svg, format="svg", transparent=True)
    frame = Markup('<svg class="chart" role="img" aria-label="{}" viewBox="0 0 {:g} {:g}">{}</svg>')
    return frame.format(description, 72 * _WIDTH_IN, 72 * height_in, _drawing(svg.getvalue()))


def _drawing(document: str) -> Markup:
    """Without the header, the page-wide style and the group ids that every chart would repeat."""
    body = document[document.index('<g id="figure_1">') : document.rindex("</svg>")]
    return Markup(re.sub(r'<g id="[\w.]+"', "<g", re.sub(r"\n\s*", " ", body)))
