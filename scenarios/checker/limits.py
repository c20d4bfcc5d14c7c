"""A vehicle type's limits on one route: its duration, its length, its kilograms and its stops."""

from collections.abc import Iterator, Mapping

from wastetwin.scenarios import tallying
from wastetwin.scenarios.checker.load import Heap
from wastetwin.scenarios.checker.schedule import Schedule, Scheduler, Violation
from wastetwin.scenarios.model.plan import Route
from wastetwin.scenarios.model.scenario import SLACK_KG, SLACK_KM, SLACK_MIN


class LimitedScheduler(Scheduler):
    """Holds routes to these limits too. They bind a plan, and no crew acts on them."""

    def schedule(
        self, route: Route, vehicle_free_min: float = 0.0, heaps: Mapping[int, Heap] | None = None
    ) -> Schedule:
        schedule = super().schedule(route, vehicle_free_min, heaps)
        for message in self._excesses(route, schedule):
            schedule.violations.append(Violation("limit", f"{route.label}: {message}"))
        return schedule

    def _excesses(self, route: Route, schedule: Schedule) -> Iterator[str]:
        settings, places = self.scenario.settings, self.scenario.places
        vehicle = settings.vehicles[route.vehicle]
        if most_min := vehicle.max_route_min:
            minutes = schedule.home_min - route.scheduled_start_min(settings.shifts[route.shift])
            if minutes > most_min + SLACK_MIN:
                yield f"it takes {minutes:,.6g} min, over the limit of {most_min:,.6g} for a route"
        if (most_km := vehicle.max_route_km) and (
            km := schedule.tally[tallying.KM]
        ) > most_km + SLACK_KM:
            yield f"it drives {km:,.6g} km, over the limit of {most_km:,.6g} for a route"
        if most_kg := vehicle.max_route_kg:
            kg = sum(call.kg for call in schedule.calls if call.kg > 0)
            if kg > most_kg + SLACK_KG:
                yield f"it loads {kg:,.6g} kg, over the limit of {most_kg:,.6g} for a route"
        if most_stops := vehicle.max_route_stops:
            stops = sum(places.is_stop(places.index[name]) for name in route.visits)
            if stops > most_stops:
                yield f"it serves {stops:,} stops, over the limit of {most_stops:,} for a route"
