"""The colours of every page and chart. The stylesheet gets them as CSS variables.

The hues are Okabe and Ito's and Paul Tol's, which stay apart under the common kinds of colour
blindness. No meaning rests on hue alone: shape, position or a label repeats it.
"""

COLOURS = {
    "ink": "#1b2733",
    "muted": "#566472",
    "rule": "#dbe1e7",
    "wash": "#f4f6f8",
    "real": "#0072b2",
    "real-light": "#9ccbe8",
    "alert": "#c44e00",
    "caution": "#e69f00",
    "good": "#007a5a",
    "rail": "#882255",
}
_ROUTE_COLOURS = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#332288",
    "#56b4e9",
    "#882255",
    "#999933",
)


def route_colour(rank: int) -> str:
    """By a route's rank in the working order."""
    return _ROUTE_COLOURS[rank % len(_ROUTE_COLOURS)]
