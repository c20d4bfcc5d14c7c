"""How one plan differs from another, as the crews see it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from wastetwin.scenarios.model.plan import Plan, Route
from wastetwin.scenarios.model.scenario import Scenario


class Move(NamedTuple):
    """Routes go by their labels, and None is no route."""

    id: str
    origin: str | None
    target: str | None


@dataclass(frozen=True)
class Changes:
    move_cost: float  # what the search weighed for each stop moved
    moved: tuple[Move, ...]  # to another route, or to none
    added: tuple[Move, ...]  # from no route
    reordered: tuple[str, ...]  # routes that pass the stops that they kept in another order

    def to_dict(self) -> dict[str, Any]:
        return {
            "move_cost": self.move_cost,
            "moved": [{"id": it.id, "from": it.origin, "to": it.target} for it in self.moved],
            "added": [{"id": it.id, "to": it.target} for it in self.added],
            "reordered": list(self.reordered),
        }


def stops_of(scenario: Scenario, route: Route) -> list[str]:
    """In order, and without the facilities and whatever the scenario does not have."""
    places = scenario.places
    return [name for name in route.visits if places.is_stop(places.index.get(name, len(places)))]


def routes_by_stop(scenario: Scenario, plan: Plan) -> dict[str, str]:
    """The label of each stop's first route, in the order of the visits."""
    labels: dict[str, str] = {}
    for route in plan.routes:
        label = route.label
        for name in stops_of(scenario, route):
            labels.setdefault(name, label)
    return labels


def changes_between(scenario: Scenario, old: Plan, new: Plan, move_cost: float) -> Changes:
    before, after = routes_by_stop(scenario, old), routes_by_stop(scenario, new)
    kept = {name for name, label in before.items() if after.get(name) == label}
    old_orders, new_orders = _orders(before, kept), _orders(after, kept)
    return Changes(
        move_cost,
        moved=tuple(Move(it, before[it], after.get(it)) for it in before if it not in kept),
        added=tuple(Move(it, None, after[it]) for it in after if it not in before),
        reordered=tuple(label for label, order in new_orders.items() if order != old_orders[label]),
    )


def _orders(labels: dict[str, str], kept: set[str]) -> dict[str, list[str]]:
    orders: dict[str, list[str]] = {}
    for name, label in labels.items():
        if name in kept:
            orders.setdefault(label, []).append(name)
    return orders
