"""The rules of transfer points that span routes."""

from collections import Counter
from collections.abc import Iterator, Mapping

from wastetwin.scenarios.checker.load import Heap
from wastetwin.scenarios.checker.schedule import Violation
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario


def transfer_violations(
    scenario: Scenario, plan: Plan, heaps: Mapping[int, Heap]
) -> Iterator[Violation]:
    settings = scenario.settings
    trucks = [route for route in plan.routes if not settings.vehicles[route.vehicle].on_foot]
    calls = Counter(name for route in trucks for name in route.visits)
    for name in settings.transfer_points:
        heap = heaps.get(scenario.places.index[name])
        if calls[name] > 1:
            yield Violation("transfer", f"{name} is emptied {calls[name]} times, not once")
        elif heap and not calls[name]:
            message = f"{name} gets {heap.load.kg:,.6g} kg, but no road vehicle empties it"
            yield Violation("transfer", message)
