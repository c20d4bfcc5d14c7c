"""A small invented village, as a scenario to learn from and to write over."""

from wastetwin.scenarios.write import defaults
from wastetwin.scenarios.write.draft import Draft
from wastetwin.scenarios.write.files import StopRow, heading, scenario_files
from wastetwin.scenarios.write.toml_text import Noted, Section

_ABOUT = (
    "An invented village, to write over with your own. In stops.csv only id, the position, kg and "
    "stream are needed. An empty shift means any; earliest and latest make a time window; a "
    "width_m keeps out every vehicle that is as wide or wider."
)
_COLUMNS = ("id", "label", "x", "y", "kg", "stream", "shift", "earliest", "latest", "width_m")
_STOPS = (
    ("h1", "Mill Road", 0.8, 0.3, 420, "household", "day", None, None, None),
    ("h2", "Mill Road", 1.6, 0.4, 380, "household", "day", None, None, None),
    ("h3", "School", 2.3, 1.1, 260, "household", "day", "06:00", "07:30", None),
    ("h4", "Hill Street", 1.9, 2.2, 510, "household", "day", None, None, None),
    ("h5", "Hill Street", 1.0, 2.4, 340, "household", "day", None, None, None),
    ("h6", "Station Road", 0.3, 1.6, 450, "household", "day", None, None, None),
    ("l1", "Church Lane", 0.5, 0.8, 90, "household", "day", None, None, 1.5),
    ("l2", "Well Alley", 0.7, 1.0, 70, "household", "day", None, None, 1.5),
    ("b1", "Market", 1.1, 1.2, 110, "street", "evening", "16:00", "19:00", None),
    ("b2", "Park", 1.7, 1.5, 20, "street", "evening", None, None, None),
    ("b3", "Bus stop", 0.9, 0.2, 10, "street", "evening", None, None, None),
)
_TRAVEL = {
    "kind": Noted("plane", 'x and y in km; or "globe", "streets" or "matrix"'),
    "detour_factor": Noted(defaults.DETOUR_FACTOR, "road length over the straight line"),
}
_DEPOT = {"x": 0.0, "y": 0.0, "fleet": {"handcart": 1, "tipper": 1, "compactor": 1}}


def example_files(name: str) -> Draft:
    sections = [
        heading(name, _ABOUT),
        Section(("travel",), _TRAVEL),
        *(defaults.RULES, defaults.HOUSEHOLD, defaults.STREET, defaults.DAY, defaults.EVENING),
        *(defaults.HANDCART, defaults.TIPPER, defaults.COMPACTOR),
        Section(("depots", "yard"), _DEPOT, "Where crews start and end. Add as many as you have."),
        Section(
            ("facilities", "tip"),
            {"x": 0.1, "y": 0.9, **defaults.FACILITY_ENTRIES},
            "Where loads are emptied. Add accepts = [...] to limit the streams it takes.",
        ),
        defaults.UNCERTAINTY,
    ]
    stops: list[StopRow] = [
        dict(zip(_COLUMNS, stop, strict=True)) | {"service_min": defaults.service_min(stop[4])}
        for stop in _STOPS
    ]
    files = scenario_files(sections, stops, {"kg": "The stops and their amounts are invented."})
    return Draft(files, [f"An example village of {len(stops)} stops, to write over with your own."])
