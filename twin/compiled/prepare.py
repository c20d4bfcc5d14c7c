"""Lays a prepared plan out for the kernels of the collection."""

import numpy as np

from wastetwin.scenarios import tallying
from wastetwin.scenarios.arrays import Bools, Records
from wastetwin.scenarios.model.settings import MOST_COMPARTMENTS
from wastetwin.twin.collection.layout import NO_FALLBACK, NO_HANDOVER, VISIT, PreparedPlan
from wastetwin.twin.compiled.records import (
    BRIEF_FIELDS,
    CREW,
    DAY,
    NONE,
    PILE,
    RULES,
    TIP,
    Rounds,
    Town,
)
from wastetwin.twin.days import RandomDays

_BRIEF = np.dtype([(name, VISIT[name]) for name in BRIEF_FIELDS])


class PreparedTown:
    def __init__(self, plan: PreparedPlan) -> None:
        self.stops = len(plan.unserved_per_kg)
        drives_in_sites = plan.visits["site"]["km"].any()
        self.rounds = Rounds(
            rules=np.array([(self.stops, plan.hard_windows, drives_in_sites)], RULES),
            briefs=plan.visits[BRIEF_FIELDS].astype(_BRIEF),
            rounds=plan.rounds,
            visits=plan.visits,
            detours=plan.detours,
            **plan.emptying._asdict(),
            stream_per_kg=plan.streams.per_kg,
            own_penalty=plan.streams.own_penalty,
            loading_min_per_kg=plan.loading_min_per_kg,
            breaks=plan.breaks,
            feeds=plan.feeds,
            wait_until_min=plan.wait_until_min,
            speed_from_min=plan.speed_profile[0],
            speed_factors=plan.speed_profile[1],
            off_route=plan.off_route,
        )
        round_of = {route: number for number, route in enumerate(plan.rounds["route"].tolist())}
        self._crews, self._tips = _crews(plan, round_of), _tips(plan, round_of)
        self._routes, self.shares = len(plan.route_labels), plan.streams.shares
        self._piles = np.zeros(len(plan.place_ids), PILE)
        for name in ("m3_per_kg", "processing_per_kg", "unserved_per_kg", "loads_per_kg"):
            self._piles[name][: self.stops] = getattr(plan, name)

    def fresh(self, source: RandomDays | None) -> Town:
        """Working space for one thread. With no `source`, times keep to their means."""
        day = np.zeros(1, DAY)
        if source:
            day["travel_sigma"], day["service_sigma"] = source.travel_sigma, source.service_sigma
            day["has_incidents"] = True
        return Town(
            day=day,
            crews=self._crews.copy(),
            agenda=np.zeros(len(self._crews), np.int64),
            tips=self._tips.copy(),
            bay_free_min=np.zeros((len(self._tips), self._tips["bays"].max(initial=1))),
            piles=self._piles.copy(),
            aboard=np.zeros(len(self.rounds.visits), PILE),
            shares=self.shares.copy(),
            aboard_shares=np.zeros((len(self.rounds.visits), self.shares.shape[1])),
            held_kg=np.zeros((len(self._crews), MOST_COMPARTMENTS)),
            tally=np.zeros((self._routes + 1, tallying.QUANTITY_COUNT)),
        )


def _crews(plan: PreparedPlan, round_of: dict[int, int]) -> Records:
    rounds, crews = plan.rounds, np.zeros(len(plan.rounds), CREW)
    crews["route"], crews["end_break"] = rounds["route"], rounds["end_break"]
    crews["next_round"], crews["metered"] = NONE, rounds["metered"]
    for number, handover in enumerate(rounds["handover"].tolist()):
        if handover != NO_HANDOVER:
            crews["next_round"][round_of[handover]] = number
    crews["in_traffic"] = ~rounds["on_foot"] & (plan.speed_profile[1] != 1).any()
    crews["slowness"] = np.where(crews["in_traffic"], max(1, 1 / plan.speed_profile[1].min()), 1)
    breaks = [plan.breaks[it["first_break"] : it["end_break"]] for it in rounds]
    crews["breaks_min"] = [it["duration_min"].sum() for it in breaks]
    crews["breaks_from_min"] = [it["earliest_min"].max(initial=0) for it in breaks]
    crews["loads_slowly"] = plan.loading_min_per_kg[rounds["route"]].any(axis=1)
    crews["divided"] = rounds["first_compartment"] < rounds["end_compartment"]
    exits = plan.visits["exit"]
    has_choice = _has_hours(exits) | (exits["fallback"] != NO_FALLBACK)
    crews["timed"] = [has_choice[it["first_visit"] : it["end_visit"]].any() for it in rounds]
    crews["timed"][crews["divided"]] = _has_hours(plan.emptying.hops).any()
    crews["timed"] |= crews["in_traffic"] | (rounds["first_break"] < rounds["end_break"])
    return crews


def _has_hours(tips: Records) -> Bools:
    return np.asarray(np.isfinite(tips["opens_min"]) | np.isfinite(tips["closes_min"]))


def _tips(plan: PreparedPlan, round_of: dict[int, int]) -> Records:
    first = len(plan.unserved_per_kg)
    tips = np.zeros(len(plan.place_ids) - first, TIP)
    tips["unload_min"] = plan.unload_min[first:]
    tips["bays"] = np.minimum(plan.bays[first:], len(plan.rounds))
    tips["feeds"] = np.bincount(plan.feeds["point"] - first, minlength=len(tips))
    tips["emptier"] = NONE
    for point, route in plan.emptiers.items():
        tips["emptier"][point - first] = round_of[route]
    return tips
