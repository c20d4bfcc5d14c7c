"""`calendar`: chooses the days of every stop's visits, and routes each day."""

from wastetwin.api.arguments import exclusive, require_valid
from wastetwin.api.attitudes import Wishes
from wastetwin.api.inputs import AnyPath, Overrides
from wastetwin.api.methods import budget_for
from wastetwin.api.objectives import Objective, objective_overrides
from wastetwin.api.planning import PlanResult, plan_into
from wastetwin.api.starting import Starting
from wastetwin.scenarios.calendar.needs import calendar_of
from wastetwin.scenarios.faults import refusal
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent

_CHANCE_KEY = "calendar.overflow_chance"


def calendar(
    scenario: Scenario | AnyPath,
    *,
    out: AnyPath | None = None,
    overrides: Overrides | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    objective: Objective = None,
    overflow_chance: float | str | None = None,
    robust: bool | None = None,
    from_: Plan | AnyPath | None = None,
    progress: Progress = silent,
) -> PlanResult:
    """Plan all the days of a scenario's `[calendar]`, and write them to `out`.

    With an `overflow_chance`, such as 0.05 or "5%", each stop of known capacity gets the fewest
    visits that keep to it. A `robust` calendar, the default under uncertainty, has each day routed
    for random amounts and times. `from_` is a calendar to start from. The result's `days` and
    `visits` are tables, and its `metrics` are those of the whole horizon.
    """
    require_valid(seconds=seconds, iterations=iterations, seed=seed, workers=workers)
    overrides = dict(objective_overrides(overrides, objective) or {})
    if overflow_chance is not None:
        if _CHANCE_KEY in overrides:
            raise exclusive("--overflow-chance", f"--set {_CHANCE_KEY}")
        overrides[_CHANCE_KEY] = _share(overflow_chance)
    inputs, existing = Starting(from_).open(scenario, overrides)
    chance = calendar_of(inputs.scenario).overflow_chance
    if overflow_chance is not None:
        remedy = f"put overflow_chance = {chance:g} under [calendar], or give"
        said = f"For other commands to accept these frequencies, {remedy} them --set"
        inputs.warn([f"{said} {_CHANCE_KEY}={chance:g}."])
    attitude = Wishes.of(robust, None, None).attitude_for(inputs.scenario)
    budget = budget_for(inputs.scenario, seconds, iterations, seed, workers, robust=bool(attitude))
    return plan_into(out, inputs, budget, progress, "search", attitude, existing)


def _share(given: float | str) -> float:
    text = str(given).strip()
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = 0.0
    if not 0 < share < 1:
        remedy = "Give a share above 0 and below 1, such as 0.05 or 5%."
        raise refusal("--overflow-chance", "", f"{given!r} is not allowed", remedy)
    return share
