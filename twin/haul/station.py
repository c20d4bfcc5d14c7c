"""A rail station: it loads the packs that trucks set down, and sends off the trains."""

from simpy.events import ProcessGenerator

from wastetwin.scenarios.haul.ledger import Quantity
from wastetwin.scenarios.haul.network import places_along
from wastetwin.scenarios.haul.plan import TrainRun
from wastetwin.scenarios.model.scenario import SLACK_MIN
from wastetwin.twin.haul.context import Context, Turn
from wastetwin.twin.haul.outlets import roads_to_destinations
from wastetwin.twin.haul.trucks import Departures

ARRIVAL_RANK = 0  # at one instant, trucks arrive before any facility decides


class Train:
    """It runs only if it gets a pack."""

    def __init__(self, context: Context, run: TrainRun) -> None:
        self.context, self.run = context, run
        self.loading = context.stage.loadings[run.station, run.window]
        self.loaded_min = self.loading.opens_min  # when the packs taken on so far are aboard
        self.packs, self.kg = 0, 0.0
        context.env.process(self._depart())

    def take(self, packs_kg: list[float]) -> int:
        """Load, after those that came before, as many of these packs as can be aboard in time."""
        start_min, here = max(self.context.env.now, self.loaded_min), self.run.station
        if count := self.loading.packs_from(start_min, len(packs_kg)):
            kg = sum(packs_kg[:count])
            self.loaded_min = start_min + count * self.loading.min_per_pack
            self.packs += count
            self.kg += kg
            span_min = start_min, self.loaded_min
            self.context.note(self.run.label, "train_load", span_min, (here, here), kg, self.kg)
        return count

    def _depart(self) -> ProcessGenerator:
        # Only at its limit is it certain which pack was the last, and so when the train left.
        yield Turn(self.context.env, self.loading.limit_min + 2 * SLACK_MIN, ARRIVAL_RANK)
        if self.packs:
            depart_min = max(self.loading.closes_min, self.loaded_min)
            self._count(late_min=depart_min - self.loading.closes_min)
            self._note_rails(depart_min)

    def _count(self, late_min: float) -> None:
        run, tally = self.run, self.context.tally
        tally[Quantity.LOADED_PACKS, run.station] += self.packs
        tally[Quantity.LATE_MIN, run.station] += late_min
        tally[Quantity.TRAINS, run.train] += 1
        tally[Quantity.BY_RAIL_KG, run.to] += self.kg
        for rail in run.rails:
            km = self.context.haul.rails[rail].km
            tally[Quantity.RAIL_RUNS, rail] += 1
            tally[Quantity.TRAIN_KM, run.train] += km
            tally[Quantity.TRAIN_KG_KM, run.train] += self.kg * km

    def _note_rails(self, start_min: float) -> None:
        run, links = self.run, self.context.haul.rails
        places = places_along(links, run.station, run.rails)
        for rail, here, there in zip(run.rails, places, places[1:], strict=False):
            span_min = start_min, start_min + links[rail].travel_min
            self.context.note(run.label, "train_run", span_min, (here, there), 0.0, self.kg, rail)
            start_min = span_min[1]


class Station:
    def __init__(self, context: Context, name: str) -> None:
        self.context, self.name = context, name
        runs = context.bookings.runs
        self.trains = {  # by window, in order of time
            key[1]: Train(context, runs[key])
            for key in context.stage.loadings
            if key[0] == name and key in runs
        }
        self.hired = Departures(context, name)

    def expect(self, arrive_min: float, window: str, packs_kg: list[float]) -> ProcessGenerator:
        """A truckload that is booked on the train of this window."""
        context = self.context
        yield Turn(context.env, arrive_min, ARRIVAL_RANK)
        if missed_kg := packs_kg[self.trains[window].take(packs_kg) :]:
            context.miss((self.name, window), self.name, len(missed_kg), sum(missed_kg))
            context.bookings.book(self.name, window, -len(missed_kg))
            windows = list(self.trains)
            self._pass_on(missed_kg, windows[windows.index(window) + 1 :])

    def carry_in(self, packs_kg: list[float]) -> None:
        """The day before's packs have first call on the room that the plan has not booked."""
        self._pass_on(packs_kg, list(self.trains))

    def _pass_on(self, packs_kg: list[float], windows: list[str]) -> None:
        packs_kg = self._offer_to_trains(windows, packs_kg)
        if packs_kg and self.context.haul.missed_train == "road":
            packs_kg = self._send_by_road(packs_kg)
        self.context.leave_waiting(self.name, packs_kg, Quantity.AT_STATION_KG)

    def _offer_to_trains(self, windows: list[str], packs_kg: list[float]) -> list[float]:
        bookings = self.context.bookings
        for window in windows:
            room = int(max(0, bookings.room(self.name, window)))
            count = self.trains[window].take(packs_kg[:room])
            bookings.book(self.name, window, count)
            packs_kg = packs_kg[count:]
        return packs_kg

    def _send_by_road(self, packs_kg: list[float]) -> list[float]:
        """A truck is hired for each trip, so that the facilities' own keep to their plan."""
        context = self.context
        for destination, roads in roads_to_destinations(context.ledger, self.name):
            if count := int(min(len(packs_kg), max(0, context.bookings.room(destination, None)))):
                kg, packs_kg = sum(packs_kg[:count]), packs_kg[count:]
                truck = f"hired truck {self.hired.count + 1} from {self.name}"
                self.hired.drive(truck, destination, roads, kg)
                context.bookings.book(destination, None, count)
                context.tally[Quantity.TRUCKS] += 1
                context.tally[Quantity.BY_ROAD_KG, destination] += kg
        return packs_kg
