"""Turns a brief's foresight into the arrays of the search."""

import numpy as np

from wastetwin.optim.search.brief import Brief
from wastetwin.optim.search.risk import records
from wastetwin.optim.search.risk.foresight import NEIGHBOURHOOD_SHARED
from wastetwin.optim.search.risk.records import GRID_STEPS
from wastetwin.optim.streams import mask_of, stop_masks
from wastetwin.scenarios.arrays import Floats, Records, Singles
from wastetwin.scenarios.model.settings import Uncertainty
from wastetwin.twin.draws.calendar import Calendar

_UNLOADING = {"planned": records.PLANNED, "when-full": records.WHEN_FULL, "best": records.BEST}
_TAIL_CAUTION = 2.0  # mishaps cost about three times their mean on the worst days
_CALENDAR_DAYS = range(1, 7 * 366)
_LEAST_CHANCE = 1e-6


def hedge_of(brief: Brief) -> Records:
    hedge, settings = np.zeros(1, records.HEDGE), brief.scenario.settings
    if not (foresight := brief.foresight):
        return hedge
    hedge["season"], hedge["shared_variance"] = _shared_factor(settings.uncertainty)
    hedge["leg_variance"] = settings.uncertainty.travel_cv**2
    hedge["call_variance"] = settings.uncertainty.service_cv**2
    hedge["tail_weight"] = foresight.tail_weight
    hedge["caution"] = 1 + _TAIL_CAUTION * foresight.tail_weight
    hedge["unloading"] = _UNLOADING[settings.rules.unloading]
    for mishap, charge in foresight.charges.items():
        hedge[f"{mishap}_charge"] = charge
    return hedge


def _shared_factor(uncertainty: Uncertainty) -> tuple[float, float]:
    """The mean of the factor that a trip's stops share, and its variance for a mean of 1."""
    seasons = Calendar(uncertainty).factors(_CALENDAR_DAYS)
    mean = max(float(seasons.mean()), 1e-9)
    square = (1 + seasons.var() / mean**2) * (1 + uncertainty.day_cv**2)
    return mean, square * (1 + NEIGHBOURHOOD_SHARED * uncertainty.neighbourhood_cv**2) - 1


def exposures_of(brief: Brief) -> Records:
    """A pick-up is taken to hold stops of the mean kind."""
    if not (foresight := brief.foresight):
        return np.zeros(0, records.EXPOSURE)
    exposures, stops = np.zeros(len(brief.places), records.EXPOSURE), brief.scenario.stops
    own, pickups, _ = np.split(exposures, [len(brief.stops), len(brief.tasks)])
    own["variance_kg2"] = foresight.variance_kg2[brief.stops]
    own["loss_per_kg"] = foresight.loss_per_kg[brief.stops]
    own["stream_bit"] = stop_masks(brief.scenario)[brief.stops]
    for exposure, pickup in zip(pickups, brief.pickups, strict=True):
        exposure["loss_per_kg"] = foresight.loss_per_kg @ stops.kg / stops.kg.sum()
        exposure["stream_bit"] = mask_of(pickup.streams)
    sites, ids = brief.scenario.settings.facilities, brief.scenario.places.ids
    queues = [sum(sites[ids[place]].bays is not None for place in tip) for tip in brief.tips]
    exposures["queue_min"][len(exposures) - len(queues) :] = foresight.queue_min * np.array(queues)
    return exposures


def draws_of(brief: Brief) -> tuple[Records, Floats]:
    """For the brief's tasks. A pick-up swells and shrinks with the day's total."""
    if not (days := brief.foresight and brief.foresight.days):
        return np.zeros((0, 0), records.DRAWS), np.zeros(0)
    pickups = days.draws[:, np.arange(len(brief.pickups)) % days.draws.shape[1]]
    if brief.pickups:
        swell = days.draws["kg"].sum(axis=1, keepdims=True) / brief.scenario.stops.kg.sum()
        pickups["kg"] = swell * np.array([[pickup.kg] for pickup in brief.pickups])
    draws = np.concatenate([days.draws[:, brief.stops], pickups], axis=1)
    return np.ascontiguousarray(draws), days.processing_costs


def amount_chances(brief: Brief, sites: Records, crews: Records) -> Singles:
    """(tables, tasks, steps): the law of each amount as a share of a load. Sets `load_table`.

    Whole loads make no difference to a threshold, so only what is over counts.
    """
    foresight, settings = brief.foresight, brief.scenario.settings
    if not (foresight and foresight.days and settings.rules.unloading == "best"):
        return np.zeros((0, 0, 0), np.float32)
    from wastetwin.twin.collection.amounts import AmountLaw  # scipy is slow to import

    rooms = np.column_stack([crews["capacity_kg"], crews["capacity_m3"]])
    rooms, crews["load_table"] = np.unique(rooms, axis=0, return_inverse=True)
    chances = np.zeros((len(rooms), len(brief.tasks), GRID_STEPS + 1), np.float32)
    law, tasks = AmountLaw(settings.uncertainty), sites[0, : len(brief.tasks)]
    for table, (room_kg, room_m3) in zip(chances, rooms, strict=True):
        for row, (kg, m3) in zip(table, tasks[["kg", "m3"]].tolist(), strict=True):
            step_kg = (min(room_kg, room_m3 * kg / m3) if m3 else room_kg) / GRID_STEPS
            grid = law.on_grid(kg, step_kg, 4 * GRID_STEPS)
            steps = np.arange(len(grid))
            np.add.at(row, np.where(steps, (steps - 1) % GRID_STEPS + 1, 0), grid)
    chances[chances < _LEAST_CHANCE] = 0
    return chances
