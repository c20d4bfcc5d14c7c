"""The streams of a proposal, with penalties high enough that serving pays."""

import math
from collections import defaultdict

import numpy as np

from wastetwin.scenarios.propose.crews import Duty
from wastetwin.scenarios.propose.stop import VEHICLES, Stop
from wastetwin.scenarios.write import defaults
from wastetwin.scenarios.write.toml_text import Section

BY_HAND = "-by-hand"  # ends the name of a stream that is tipped at a handcarts' point
_MARGIN = 2.0
_DETOUR_MIN = 10  # what a crew should be willing to spend on reaching one more stop
_SHARE_WORTH_SERVING = 0.995
_USUAL = {"household": defaults.HOUSEHOLD, "street": defaults.STREET}


def propose_streams(stops: list[Stop], duties: list[Duty]) -> list[Section]:
    prices = defaultdict(list)
    for duty in duties:
        detour_cost = VEHICLES[duty.vehicle].cost_per_hour * _DETOUR_MIN / 60
        shared_per_kg = _MARGIN * duty.cost / (duty.work.kg or 1)
        for stop in duty.stops:
            if stop.kg:
                per_kg = max(shared_per_kg, detour_cost / stop.kg)
                prices[stop.stream].append((1000 * per_kg, stop.kg))
    return [_stream(name, prices[name]) for name in dict.fromkeys(stop.stream for stop in stops)]


def _stream(name: str, prices: list[tuple[float, float]]) -> Section:
    """`prices` holds, for each stop, the penalty per tonne that makes it worth a visit, and kg."""
    usual = _USUAL.get(name, defaults.HOUSEHOLD)
    penalty = usual.values["unserved_cost_per_t"]
    if prices:
        per_t, kg = np.array(prices).T
        needed = np.quantile(per_t, _SHARE_WORTH_SERVING, weights=kg, method="inverted_cdf")
        penalty = max(penalty, 500 * math.ceil(min(needed, 1e9) / 500))
    comment = usual.comment if name in _USUAL else ""
    if name.endswith(BY_HAND):
        comment = "A stream of its own, so that no truck unloads at the handcarts' tipping points."
    return defaults.stream(name, penalty, comment)
