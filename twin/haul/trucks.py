"""Container trucks on the road."""

from wastetwin.scenarios.haul.ledger import Quantity
from wastetwin.scenarios.haul.network import Path, places_along, travel_min
from wastetwin.twin.draws.keys import draw_key
from wastetwin.twin.haul.context import Context


class Departures:
    """The trips that set out from one place. The n-th meets the same traffic under every plan."""

    def __init__(self, context: Context, origin: str) -> None:
        self.context, self.origin = context, origin
        self.key = draw_key("haul", origin)
        self.count = 0

    def drive(self, truck: str, to: str, roads: Path, kg: float) -> tuple[float, float]:
        """Set out now. Returns when the load has been set down, and when the truck is back."""
        context = self.context
        outward, homeward = (
            context.day.travel_factor(self.key, 2 * self.count + leg) for leg in (0, 1)
        )
        self.count += 1
        start_min, handling_min = context.env.now, context.haul.trucks.handling_min
        mean_min = travel_min(context.haul.roads, roads)
        arrive_min = start_min + 2 * handling_min + mean_min * outward
        back_min = arrive_min + mean_min * homeward
        context.tally[Quantity.TRIPS] += 1
        context.tally[Quantity.TRUCK_MIN] += back_min - start_min
        for road in roads:
            context.tally[Quantity.ROAD_RUNS, road] += 2
        if context.log.enabled:
            loading = start_min, start_min + handling_min
            unloading = arrive_min - handling_min, arrive_min
            context.note(truck, "haul_load", loading, (self.origin, self.origin), kg, kg)
            self._note_roads(truck, self.origin, roads, loading[1], outward, kg)
            context.note(truck, "haul_unload", unloading, (to, to), kg)
            self._note_roads(truck, to, roads[::-1], arrive_min, homeward, 0.0)
        return arrive_min, back_min

    def _note_roads(
        self, truck: str, origin: str, roads: Path, start_min: float, factor: float, kg: float
    ) -> None:
        links = self.context.haul.roads
        places = places_along(links, origin, roads)
        for road, here, there in zip(roads, places, places[1:], strict=False):
            end_min = start_min + links[road].travel_min * factor
            span_min = start_min, end_min
            self.context.note(truck, "haul_drive", span_min, (here, there), load_kg=kg, note=road)
            start_min = end_min
