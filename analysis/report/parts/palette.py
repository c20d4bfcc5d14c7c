"""The colours of every page and chart. The stylesheet gets them as CSS variables.

The hues began as Okabe and Ito's and Paul Tol's. Those that a reader must tell apart were then
moved until they stay apart under simulated colour blindness, which a test checks. No meaning rests
on hue alone: shape, position or a label repeats it.
"""

COLOURS = {
    "ink": "#1b2733",
    "muted": "#566472",
    "edge": "#b9c2cb",  # of a control
    "rule": "#dbe1e7",
    "wash": "#f4f6f8",
    "real": "#0072b2",
    "real-light": "#9ccbe8",
    "real-wash": "#e2f0f9",
    "alert": "#b84700",
    "alert-wash": "#fdf0e7",
    "caution": "#e69f00",
    "good": "#007a5a",
    "good-light": "#44aa99",
    "rail": "#882255",
    "left": "#e04b0c",  # a stop whose waste stays behind
}
ROUTE_COLOURS = (
    "#0072b2",
    "#e39a00",
    "#2ca375",
    "#bd92b9",
    "#3c0991",
    "#83a7fb",
    "#6c355b",
    "#8f8205",
)


def route_colour(rank: int) -> str:
    """By a route's rank in the working order."""
    return ROUTE_COLOURS[rank % len(ROUTE_COLOURS)]
