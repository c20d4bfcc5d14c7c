"""Starting figures, each with its source. "Assumed" marks those that have none.

docs/new.md gives the sources in full. Money is in euros.
"""

from wastetwin.scenarios.write.toml_text import Noted, Section

KG_PER_PERSON_DAY = 1.41  # EU mean of all municipal waste, 513 kg in 2022 (Eurostat)
PERSONS_PER_HOME = 2.66  # SWOLF
RECYCLING_BIN_KG = 60  # a full bin of 1,100 L (Irish EPA)
UNLOAD_MIN = 16  # SWOLF
DETOUR_FACTOR = 1.3  # road length over the straight line; assumed

# Dutch collectors handle a bag of 7 kg in 12 s, a two-wheeled bin of 22 kg in 36 s and a
# four-wheeled one of 110 kg in 150 s (Ergonomics 38(10):2045): 1.4 to 1.7 s a kilogram each.
BAG_KG = 7
SMALL_BIN_KG = 22
LARGE_BIN_KG = 110
_HANDLING_MIN_PER_KG = 1.5 / 60
_HALT_MIN = 1.0  # assumed
_LOADERS = 2  # assumed, beside the driver


def service_min(kg: float, *, alone: bool = False) -> float:
    """The time at a stop, for a truck's loaders or for one worker alone."""
    return round(_HALT_MIN + kg * _HANDLING_MIN_PER_KG / (1 if alone else _LOADERS), 1)


RULES = Section(
    ("rules",),
    {
        "windows": Noted("soft", 'a stop\'s earliest and latest: "soft" at a price, or "hard"'),
        "early_cost_per_min": 0.2,
        "late_cost_per_min": 0.5,
        "unloading": Noted("planned", 'or "when-full", or "best"'),
    },
    guess="The prices of coming early or late are assumed.",
)


def stream(name: str, unserved_cost_per_t: float, comment: str = "") -> Section:
    entries = {
        "processing_cost_per_t": 60,
        "unserved_cost_per_t": Noted(unserved_cost_per_t, "the penalty for waste left behind"),
    }
    guess = "Both prices are assumed; the penalty is set so that serving is normally cheaper."
    return Section(("streams", name), entries, comment, guess)


HOUSEHOLD = stream("household", 1500, "Waste from homes.")
# A bin may hold only a bagful, so its penalty per tonne must be high to pay for a detour.
STREET = stream("street", 6000, "Waste from bins in the street.")

DAY = Section(
    ("shifts", "day"),
    {"start": "06:00", "end": "14:00", "max_overtime_min": 60},
    guess="Eight hours is SWOLF's working day; the start and the overtime are assumed.",
)
EVENING = Section(
    ("shifts", "evening"),
    {"start": "16:00", "end": "22:00", "max_overtime_min": 60},
    "The same vehicles work again, with new crews.",
    guess="Six hours is Groningen's shift; the start and the overtime are assumed.",
)

_VEHICLE_GUESS = "Typical figures, not your fleet's. Sizes, wages and other prices are assumed."
_ACCIDENTS = Noted(1.0, "police-reported crashes of large trucks (FMCSA, 2016)")
_TRUCK_SPEED = Noted(15, "between stops, 14.5 (SWOLF)")

HANDCART = Section(
    ("vehicles", "handcart"),
    {
        "capacity_kg": Noted(150, "what one worker can push (MIT, Urban Upgrading)"),
        "speed_kmh": Noted(4, "assumed; 5 without a cart"),
        "network": Noted("foot", "footways too, but no steps"),
        "shifts": ["day"],
        "width_m": Noted(0.8, "serves a stop only if the stop's width_m is greater"),
        "fixed_cost": Noted(2, "per route"),
        "cost_per_hour": Noted(20, "one worker"),
        "overtime_cost_per_hour": 30,
    },
    "For lanes that no truck can enter.",
    _VEHICLE_GUESS,
)
TIPPER = Section(
    ("vehicles", "tipper"),
    {
        "capacity_kg": Noted(1500, "mini trucks carry 1,000 to 2,500 (CPHEEO)"),
        "speed_kmh": _TRUCK_SPEED,
        "width_m": 1.8,
        "height_m": 2.2,
        "length_m": 5.0,
        "gross_weight_t": 3.5,
        "fixed_cost": Noted(35, "per route"),
        "cost_per_km": 0.5,
        "cost_per_hour": Noted(44, "a crew of two"),
        "overtime_cost_per_hour": 66,
        "co2_kg_per_km": Noted(0.53, "an assumed 20 L/100 km at 2.63 kg/L (Defra)"),
        "accidents_per_million_km": _ACCIDENTS,
    },
    "A small tipper, for narrow streets and light rounds.",
    _VEHICLE_GUESS,
)
COMPACTOR = Section(
    ("vehicles", "compactor"),
    {
        "capacity_kg": Noted(7000, "21 m3 at 415 kg/m3, 80% used (Transport Engineer; SWOLF)"),
        "speed_kmh": _TRUCK_SPEED,
        "width_m": 2.5,
        "height_m": 3.5,
        "length_m": 9.5,
        "gross_weight_t": 26,
        "fixed_cost": Noted(110, "per route"),
        "cost_per_km": 1.9,
        "cost_per_hour": Noted(66, "a crew of three"),
        "overtime_cost_per_hour": 99,
        "co2_kg_per_km": Noted(2.63, "100 L/100 km (SWOLF) at 2.63 kg/L (Defra)"),
        "accidents_per_million_km": _ACCIDENTS,
    },
    "A compactor truck.",
    _VEHICLE_GUESS,
)

FACILITY_ENTRIES = {
    "bays": Noted(2, "vehicles that can unload at once; assumed"),
    "unload_min": Noted(UNLOAD_MIN, "per visit (SWOLF)"),
}

UNCERTAINTY = Section(
    ("uncertainty",),
    {
        "demand": Noted("gamma", "the best fit to most series of Montevideo and St. Gallen"),
        "demand_cv": Noted(0.4, "per stop; Montevideo's routes vary by 0.39"),
        "day_cv": Noted(0.1, "shared by all stops; from their correlation of 0.05 to 0.08"),
        "travel_cv": Noted(0.15, "per leg; assumed"),
        "service_cv": Noted(0.2, "per call; assumed"),
    },
    "How days differ. A cv is a standard deviation over its mean.",
    "Amounts vary as in other cities' weighings; the variation of times is assumed.",
)
