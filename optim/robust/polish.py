"""Lets the whole twin choose start times and facilities, since only it sees crews meet."""

import math
import time

import numpy as np

from wastetwin.optim.robust.hedging import first_charge
from wastetwin.optim.robust.tweaks import Tweak, tweaks
from wastetwin.optim.robust.workshop import Candidate, Workshop
from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.twin.engines import prepare_model
from wastetwin.twin.levels import SERVICES
from wastetwin.twin.many_days import MISHAPS, ManyDays
from wastetwin.twin.workers import run_in_threads

_DAYS = (128, 512)  # a change is dropped after the first of these, if it looks dearer
_SURE = 1.0  # standard errors by which a change must save
_LEAST_GAIN = 1e-4  # of the crews' cost
_SIDE_BY_SIDE = 4  # changes to different routes; fixed, so that workers do not change the plan
_ITERATIONS_PER_TRY = 100


def polished(shop: Workshop, candidate: Candidate, share: float) -> Plan:
    stint, began_s = shop.next_stint(share), time.perf_counter()
    polisher = _Polisher(shop, candidate)
    while True:
        done = stint.budget.spent(began_s, len(polisher.tried) * _ITERATIONS_PER_TRY)
        if done >= 1 or not stint.report(done) or not polisher.step():
            return polisher.plan


class _Polisher:
    def __init__(self, shop: Workshop, candidate: Candidate) -> None:
        self.shop, self.plan = shop, candidate.plan
        self.tried: set[Route] = set()
        pinned = shop.start.pinned_routes if shop.start else ()
        self.pinned = {shop.start.plan.routes[k].label for k in pinned} if shop.start else set()
        self.days: ManyDays | None = None
        self.waiting: list[Tweak] = []

    def step(self) -> bool:
        """Try a few changes. False if none is left that promises anything."""
        if self.days is None:
            self._take(self.plan, self._replay(self.plan, None))
        batch: dict[int, Tweak] = {}
        for tweak in self.waiting:
            if tweak.route not in self.tried and len(batch) < _SIDE_BY_SIDE:
                batch.setdefault(tweak.number, tweak)
        self.tried |= {tweak.route for tweak in batch.values()}
        tries = list(batch.values())
        results = zip(
            tries, run_in_threads(self._attempt, tries, self.shop.judge.threads), strict=True
        )
        gains = [
            (self._felt(days), k, tweak, days) for k, (tweak, days) in enumerate(results) if days
        ]
        if gains:
            _, _, tweak, days = min(gains)
            self.tried -= {it.route for _, _, it, _ in gains}  # they may still pay beside this one
            self._take(self._changed(tweak), days)
        return bool(batch)

    def _take(self, plan: Plan, days: ManyDays | None) -> None:
        assert days
        self.plan, self.days, shop = plan, days, self.shop
        verdict, means = check_plan(shop.scenario, plan), days.route_sums / len(days)
        self.waiting = [
            tweak
            for tweak in tweaks(shop.scenario, plan, verdict, means)
            if tweak.gain > _LEAST_GAIN * shop.crews_cost and tweak.route.label not in self.pinned
        ]

    def _changed(self, tweak: Tweak) -> Plan:
        routes = list(self.plan.routes)
        routes[tweak.number] = tweak.route
        return self.plan.model_copy(update={"routes": tuple(routes)})

    def _attempt(self, tweak: Tweak) -> ManyDays | None:
        plan = self._changed(tweak)
        return (
            self._replay(plan, self.days) if check_plan(self.shop.scenario, plan).feasible else None
        )

    def _replay(self, plan: Plan, rival: ManyDays | None) -> ManyDays | None:
        """None unless it clearly beats the rival."""
        model, parts = prepare_model(self.shop.judge.scenario, plan), []
        for first, last in zip((0, *_DAYS), _DAYS, strict=False):
            parts.append(model.replay(self.shop.search_days, range(first + 1, last + 1)))
            days = ManyDays.joined(parts)
            if rival and not self._beats(days, rival, _SURE * (last == _DAYS[-1])):
                return None
        return days

    def _beats(self, days: ManyDays, rival: ManyDays, errors: float) -> bool:
        theirs = self._costs(rival)[: len(days)]
        error = np.std(self._costs(days) - theirs) / math.sqrt(len(days))
        return bool(self._felt(days) + errors * error < self.shop.judge.felt(theirs))

    def _felt(self, days: ManyDays) -> float:
        return self.shop.judge.felt(self._costs(days))

    def _costs(self, days: ManyDays) -> Floats:
        return days.daily["cost"] + sum(
            first_charge(self.shop, level.allowed) * (days.daily[metric] > limit)
            for level in self.shop.attitude.crew_levels
            for metric, limit in [MISHAPS[str(SERVICES[level.service].route_mishap)]]
        )
