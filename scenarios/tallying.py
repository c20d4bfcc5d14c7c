"""The tally, in which the checker and the twin count what crews did, for the ledger to price.

It has a row of quantities for each route of the plan, and a last row for the stops on no route.
"""

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.model.emissions import CURVE_KMH

# The columns of a tally.
RUNS = 0  # 1 if the route has visits
KM = 1
REGULAR_MIN = 2  # paid, before the shift's end
OVERTIME_MIN = 3
QUEUE_MIN = 4
WAIT_MIN = 5  # for a window, an opening, a break's earliest start, or carts
EARLY_MIN = 6
LATE_MIN = 7
MISSED_WINDOWS = 8  # stops served outside their window
FORCED_UNLOADS = 9
COLLECTED_KG = 10
UNSERVED_KG = 11
UNSERVED_STOPS = 12  # left wholly or in part
WINDOW_CHARGE = 13
PROCESSING_CHARGE = 14
UNSERVED_CHARGE = 15
BREAK_MIN = 16
STRANDED_KG = 17  # of the unserved: picked up, but never tipped at a real facility
CARRIED_IN_KG = 18  # of the collected and unserved: left over from the day before
BREAKDOWNS = 19
ACCIDENT_EVENTS = 20
DOWN_MIN = 21  # held up by either
DRIVE_MIN = 22
KG_KM = 23  # the load on board, times the distance
KM_KMH2 = 24  # each leg's length, times the square of its mean speed
SLOW_KM = 25  # these three share out KM among CURVE_KMH, by each leg's speed
MIDDLING_KM = 26
FAST_KM = 27
CALLS = 28  # at stops and facilities
WORK_MIN = 29  # serving, loading and unloading
INCONVENIENCE_MIN = 30
OUTBOUND_LOADS = 31  # how many of the outbound trucks the collected waste fills
QUANTITY_COUNT = 32

_SLOW_PACE, _MIDDLING_PACE, _FAST_PACE = (60 / kmh for kmh in CURVE_KMH)  # minutes per km


def speed_terms(km: float, minutes: float) -> tuple[float, float, float, float]:
    """A leg's KM_KMH2, SLOW_KM, MIDDLING_KM and FAST_KM. Kernels compile this too.

    Grams per kilometre are nearly linear in the pace, so that is what is interpolated.
    """
    if km <= 0 or minutes <= 0:
        return 0.0, 0.0, 0.0, km
    pace = minutes / km
    slow = min(1.0, max(0.0, (pace - _MIDDLING_PACE) / (_SLOW_PACE - _MIDDLING_PACE)))
    fast = min(1.0, max(0.0, (_MIDDLING_PACE - pace) / (_MIDDLING_PACE - _FAST_PACE)))
    return km * (60 / pace) ** 2, km * slow, km * (1 - slow - fast), km * fast


def count_leg(row: Floats | list[float], km: float, minutes: float, load_kg: float) -> None:
    """`minutes` are those really driven."""
    row[KM] += km
    row[DRIVE_MIN] += minutes
    row[KG_KM] += load_kg * km
    for quantity, term in enumerate(speed_terms(km, minutes), KM_KMH2):
        row[quantity] += term


def count_site(row: Floats | list[float], km: float, minutes: float, load_kg: float) -> None:
    """The drive between a stop's bins, with its mean load. Its call has counted it as work."""
    count_leg(row, km, minutes, load_kg)
    row[WORK_MIN] -= minutes
