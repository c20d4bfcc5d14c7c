"""Writes a proposal as the tables of a scenario file and the rows of its stops."""

import math
from collections.abc import Iterator

from wastetwin.scenarios.propose.bases import WALK_KM
from wastetwin.scenarios.propose.crews import fleet_of
from wastetwin.scenarios.propose.ground import Ground
from wastetwin.scenarios.propose.proposal import CART_UNLOAD_MIN, Proposal
from wastetwin.scenarios.propose.rail import Shipper, haul_sections
from wastetwin.scenarios.propose.stop import HANDCART, ONLY_WIDTH_M, TIPPER, Stop
from wastetwin.scenarios.propose.streams import BY_HAND, propose_streams
from wastetwin.scenarios.write import defaults
from wastetwin.scenarios.write.files import StopRow
from wastetwin.scenarios.write.toml_text import Noted, Section

_VEHICLES_PER_BAY = 4
_FLEET = "The fleet is estimated from the work, with some slack."


def stop_row(ground: Ground, stop: Stop) -> StopRow:
    return {
        "id": stop.id,
        "label": stop.label,
        **ground.located(stop.position),
        "kg": stop.kg,
        "stream": stop.stream,
        "shift": stop.shift,
        "service_min": stop.service_min,
        "width_m": ONLY_WIDTH_M.get(stop.vehicle or ""),
        **stop.given,
    }


def scenario_sections(proposal: Proposal, map_name: str) -> Iterator[Section]:
    yield _travel(proposal.ground, map_name)
    yield defaults.RULES
    yield from propose_streams(proposal.stops, proposal.duties)
    yield from proposal.shifts.values()
    yield from (_handcart(proposal), defaults.TIPPER, defaults.COMPACTOR)
    sites = _Sites(proposal)
    yield from sites.depots()
    yield from sites.facilities()
    yield defaults.UNCERTAINTY
    if proposal.station:
        yield from haul_sections(proposal.ground, proposal.truck, proposal.station, sites.shippers)


def _travel(ground: Ground, map_name: str) -> Section:
    settings = ground.settings
    if ground.town:
        entries = {
            "kind": settings.kind,
            "file": Noted(map_name, "© OpenStreetMap contributors, ODbL"),
            "reach_m": Noted(settings.reach_m, "how far a crew fetches waste from its vehicle"),
        }
        return Section(("travel",), entries)
    guess = f"With no map, a way is taken to be {settings.detour_factor} times the straight line."
    factor = {"kind": settings.kind, "detour_factor": settings.detour_factor}
    return Section(("travel",), factor, guess=guess)


def _handcart(proposal: Proposal) -> Section:
    """It works the first shift, and any other in which the planner's list needs it."""
    needed = {stop.shift for stop in proposal.stops if stop.vehicle == HANDCART}
    first, *later = proposal.shifts
    return defaults.HANDCART.changed(shifts=[first, *(name for name in later if name in needed)])


class _Sites:
    """The depots and facilities, under ids that no stop has."""

    def __init__(self, proposal: Proposal) -> None:
        self.proposal, self.located = proposal, proposal.ground.located
        self.taken = {stop.id for stop in proposal.stops}
        self.shippers: dict[str, Shipper] = {}

    def depots(self) -> Iterator[Section]:
        districts, duties = self.proposal.districts, self.proposal.duties
        for yard, (depot, _) in enumerate(districts):
            fleet = {TIPPER: 1} | fleet_of(duties, yard)  # light rounds are cheaper by tipper
            entries = {**self.located(depot.position), "fleet": fleet}
            path = "depots", self._id("depot", yard, len(districts))
            yield Section(path, entries, guess=f"{depot.why} {_FLEET}")
        guess = f"A base for the handcarts of the lanes within {WALK_KM:g} km on foot. {_FLEET}"
        for number, base in enumerate(self.proposal.bases):
            fleet = fleet_of(duties, len(districts) + number)
            path = "depots", self._id("carts", number, len(self.proposal.bases))
            yield Section(path, {**self.located(base.position), "fleet": fleet}, guess=guess)

    def facilities(self) -> Iterator[Section]:
        districts, bases = self.proposal.districts, self.proposal.bases
        for yard, (_, site) in enumerate(districts):
            carts = [len(districts) + k for k, b in enumerate(bases) if b.position == site.position]
            name = self._id("facility", yard, len(districts))
            entries = self._intake(name, site.position, [yard, *carts])
            yield Section(("facilities", name), entries, guess=f"{site.why} Its bays are assumed.")
        streams = [s.stream for s in self.proposal.stops if s.stream.endswith(BY_HAND)]
        guess = "A skip at the handcarts' base, as the facility is too far to walk to."
        if not self.proposal.station:
            guess += " Taking it away is not costed."
        for number, base in enumerate(bases):
            if not base.at_facility:
                name = self._id("skip", number, len(bases))
                entries = self._intake(name, base.position, [len(districts) + number])
                entries |= {"unload_min": CART_UNLOAD_MIN, "accepts": list(dict.fromkeys(streams))}
                yield Section(("facilities", name), entries, guess=guess)

    def _intake(
        self, name: str, position: tuple[float, float], yards: list[int]
    ) -> dict[str, object]:
        duties = self.proposal.duties
        vehicles = sum(sum(fleet_of(duties, yard).values()) for yard in yards)
        kg = sum(duty.work.kg for duty in duties if duty.yard in yards)
        self.shippers[name] = Shipper(position, kg)
        usual = defaults.FACILITY_ENTRIES["bays"]
        bays = usual._replace(value=max(usual.value, math.ceil(vehicles / _VEHICLES_PER_BAY)))
        return {**self.located(position), **defaults.FACILITY_ENTRIES, "bays": bays}

    def _id(self, stem: str, number: int, count: int) -> str:
        name = f"{stem}-{number + 1}" if count > 1 else stem
        while name in self.taken:
            name += "-site"
        return name
