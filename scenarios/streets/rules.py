"""What the map's tags allow one type of vehicle. docs/streets.md lists the rules."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from wastetwin.scenarios.model.settings import Vehicle
from wastetwin.scenarios.streets.measures import kmh, metres, tonnes
from wastetwin.scenarios.streets.street_map import Street, Tags

_HEAVIEST_VAN_T = 3.5
# A crew on its round is both a delivery and bound for a destination in the street.
_OPEN = {"yes", "designated", "official", "permissive", "destination", "delivery", "discouraged"}
_CLOSED = {
    *("no", "private", "permit", "restricted", "customers", "residents", "military"),
    *("agricultural", "forestry", "emergency", "psv", "bus"),
}
_LIFTED_FOR_CREWS = re.compile(r"(none|no)\s*@[\s(]*(destination|delivery)")
_TRUCKS_PASS = {
    *("no", "entrance", "gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam"),
    *("bump_gate", "hampshire_gate", "cattle_grid", "toll_booth", "border_control"),
    *("sally_port", "height_restrictor", "arch", "kerb"),
}
_CARTS_STOP = {
    *("stile", "horse_stile", "turnstile", "full-height_turnstile", "kissing_gate"),
    *("fence", "wall", "retaining_wall", "hedge", "ditch", "guard_rail", "log", "debris"),
}


@dataclass(frozen=True, slots=True)
class Profile:
    """All that the streets ask of a vehicle. Types with equal profiles share a network."""

    speed_kmh: float
    on_foot: bool = False
    heavy: bool = True
    width_m: float = 0.0
    height_m: float = 0.0
    length_m: float = 0.0
    weight_t: float = 0.0

    @classmethod
    def of(cls, vehicle: Vehicle) -> "Profile":
        if vehicle.on_foot:
            return cls(vehicle.speed_kmh, on_foot=True, width_m=vehicle.width_m)
        return cls(
            vehicle.speed_kmh,
            heavy=not 0 < vehicle.gross_weight_t <= _HEAVIEST_VAN_T,
            width_m=vehicle.width_m,
            height_m=vehicle.height_m,
            length_m=vehicle.length_m,
            weight_t=vehicle.gross_weight_t or vehicle.capacity_kg / 1000,  # at least its load
        )

    @property
    def modes(self) -> tuple[str, ...]:
        """The map's names for this vehicle, the most specific first."""
        if self.on_foot:
            return ("foot",)
        return (*(("hgv",) if self.heavy else ("goods", "motorcar")), "motor_vehicle", "vehicle")

    def speeds_kmh(self, street: Street) -> tuple[float, float]:
        """Along the street and against it; 0 where that direction is closed."""
        if street.width_m <= self.width_m or street.highway == "steps":
            return 0.0, 0.0
        if self.on_foot:
            return (self.speed_kmh,) * 2 if self._may_walk(street) else (0.0, 0.0)
        return self._driving_kmh(street, "forward"), self._driving_kmh(street, "backward")

    def passes(self, obstacle: Tags) -> bool:
        """Whether the vehicle gets through a node that has a barrier or a size limit."""
        barrier = obstacle.get("barrier", "no")
        if not self._fits(obstacle) or (self.on_foot and barrier in _CARTS_STOP):
            return False
        usual = (self.on_foot or barrier in _TRUCKS_PASS) and obstacle.get("locked") != "yes"
        return _allowed(obstacle, (*self.modes, "access"), default=usual)

    def turn_rule(self, restriction: Tags) -> str:
        """The value of a turn restriction, such as "no_left_turn"; empty if it does not apply."""
        kind = restriction["type"].removeprefix("restriction").removeprefix(":")
        exempt = _values(restriction.get("except", ""))
        if self.on_foot or kind not in ("", *self.modes) or exempt & set(self.modes):
            return ""
        return next(self._stated(restriction, "restriction"), "")

    def _may_walk(self, street: Street) -> bool:
        tags = street.tags
        rough = tags.get("sac_scale", "hiking") not in ("hiking", "strolling")
        inside = any(tags.get(key, "no") != "no" for key in ("indoor", "conveying"))
        if street.is_motorway or rough or inside or not self._fits(tags):
            return False
        if tags.get("motorroad") == "yes":
            return _allowed(tags, self.modes, default=False)
        return _allowed(tags, (*self.modes, "access"), default=True)

    def _driving_kmh(self, street: Street, direction: str) -> float:
        tags = street.tags
        # A general access=yes on a footway speaks of those who may use a footway.
        modes = (*self.modes, "access") if _built_for_trucks(street) else self.modes
        keys = tuple(key for mode in modes for key in (f"{mode}:{direction}", mode))
        if not (
            _allowed(tags, keys, default=_built_for_trucks(street))
            and direction in self._directions(street)
            and self._fits(tags, direction)
        ):
            return 0.0
        limits_kmh = map(kmh, self._stated(tags, "maxspeed", direction))
        return min(self.speed_kmh, street.street_class.truck_kmh, next(limits_kmh, self.speed_kmh))

    def _directions(self, street: Street) -> tuple[str, ...]:
        circles = street.tags.get("junction") in ("roundabout", "circular")
        implied = "yes" if circles or street.highway == "motorway" else "no"
        match next(self._stated(street.tags, "oneway"), implied):
            case "yes" | "true" | "1":
                return ("forward",)
            case "-1" | "reverse":
                return ("backward",)
            case "reversible":  # changes with the hour, so a plan cannot count on either way
                return ()
        return ("forward", "backward")

    def _fits(self, tags: Tags, direction: str = "") -> bool:
        if not any("max" in key for key in tags):
            return True
        for key, size, measure in (
            ("maxwidth", self.width_m, metres),
            ("maxheight", self.height_m, metres),
            ("maxlength", self.length_m, metres),
            ("maxweight", self.weight_t, tonnes),
            ("maxweightrating", self.weight_t, tonnes),
        ):
            lifted = _LIFTED_FOR_CREWS.search(tags.get(f"{key}:conditional", ""))
            legal = "" if lifted else next(self._stated(tags, key, direction), "")
            if size > min(measure(legal), measure(tags.get(f"{key}:physical", ""))):
                return False
        return True

    def _stated(self, tags: Tags, key: str, direction: str = "") -> Iterator[str]:
        """The values given for a key, from the one most specific to this vehicle and direction."""
        for stem in (*(f"{key}:{mode}" for mode in self.modes), key):
            for name in (f"{stem}:{direction}", stem):
                if name in tags:
                    yield tags[name]


def _built_for_trucks(street: Street) -> bool:
    if street.highway == "track":
        return street.tags.get("tracktype") in ("grade1", "grade2")
    return street.street_class.kind != "lane" and street.tags.get("service") != "emergency_access"


def _allowed(tags: Tags, keys: tuple[str, ...], default: bool) -> bool:
    """What the first of these access keys with a known value says."""
    for key in keys:
        if key in tags and (known := _values(tags[key]) & (_OPEN | _CLOSED)):
            return bool(known & _OPEN)
    return default


def _values(text: str) -> set[str]:
    return {value.strip() for value in text.split(";")}
