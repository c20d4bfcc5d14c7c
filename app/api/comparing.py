"""Replays a plan beside its rivals, on days that played no part in making it."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from wastetwin.api.inputs import Inputs
from wastetwin.api.priced_plan import PricedPlan, price, with_haul
from wastetwin.api.stress_result import StressedPlan
from wastetwin.optim.robust.attitude import Attitude
from wastetwin.scenarios.faults import some_of
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.twin.period import period_of

if TYPE_CHECKING:
    import pandas as pd

    from wastetwin.analysis.outlook import Outlook
    from wastetwin.optim.robust.planner import RobustResult


class Contender(NamedTuple):
    name: str  # as it stands in a sentence
    priced: PricedPlan  # its name is its key in tables


def baselines(scenario: Scenario, robust: "RobustResult | None") -> list[Contender]:
    if not robust:
        return []
    means = Contender("planning on mean values", price("mean values", scenario, robust.on_means))
    if robust.margin_percent is None:
        return [means]
    margin = f"the best fixed margin, of {robust.margin_percent}%"
    return [Contender(margin, price("best margin", scenario, robust.with_margin)), means]


def own_routes(inputs: Inputs, plan: Plan | None) -> list[Contender]:
    """They keep their haul only if it fits what they deliver today."""
    if plan is None:
        return []
    priced = price("your routes", inputs.scenario, plan)
    if not priced.replayable:
        inputs.warn([f"Your routes cannot be driven, so are not compared: {priced.violations[0]}."])
        return []
    misfit = any(violation.rule == "haul" for violation in priced.verdict.violations)
    if priced.lacks_a_haul or misfit:
        priced = with_haul(inputs, priced, quick=True)
    inputs.warn(_caveats(priced))
    return [Contender(_with_flaws(priced), priced)]


def _broken_rules(priced: PricedPlan) -> list[str]:
    """Other than leaving stops, which is told apart."""
    return [it.message for it in priced.verdict.violations if it.rule != "unserved"]


def _with_flaws(priced: PricedPlan) -> str:
    """The name carries them, so that no saving is quoted without them."""
    from wastetwin.analysis.numbers import counted

    flaws = ["are infeasible"] if _broken_rules(priced) else []
    if left := len(priced.verdict.left):
        flaws = [f"leave out {counted(left, 'stop')}", *(flaws or ["so do less work"])]
    return f"{priced.name}, which {' and '.join(flaws)}" if flaws else priced.name


def _caveats(priced: PricedPlan) -> Iterator[str]:
    metrics, currency = priced.verdict.metrics, priced.scenario.settings.currency
    if left := [it["id"] for it in priced.unserved]:
        penalty = f"{metrics['cost_unserved']:,.0f} {currency}".strip()
        period = period_of(priced.scenario.settings)
        charge = f"{penalty} a {period} in penalties" if metrics["cost_unserved"] else "nothing"
        yield (
            f"Your routes leave out {some_of(left)}, with {metrics['unserved_kg']:,.0f} kg, and "
            f"are charged {charge} for that. The comparison is like for like only if both plans "
            "serve the same stops."
        )
    if broken := [f"({message})" for message in _broken_rules(priced)]:
        yield (
            f"Your routes are infeasible: {some_of(broken, 3)}. They are replayed all the same, "
            "with any forced unloads and waste left in their cost. If they work in practice, "
            "correct the scenario before you rely on the saving."
        )


def outlook_of(
    inputs: Inputs,
    stressed: Sequence[StressedPlan],
    rivals: Sequence[Contender],
    attitude: Attitude | None,
    robust: "RobustResult | None",
) -> "Outlook | None":
    """`stressed` are the plan, and then its rivals. It warns of levels that are not met."""
    from wastetwin.analysis.outlook import LevelVerdict, Outlook, Rival
    from wastetwin.optim.robust.judge import failure_of

    if not rivals:
        return None
    best, summaries = stressed[0].priced, [it.summary for it in stressed if it.summary]
    settings, chances = best.scenario.settings, summaries[0].chances
    entries = [("this plan", "this plan", best), *((it.priced.name, *it) for it in rivals)]
    ours, *others = (
        Rival(key, name, priced.verdict.metrics["cost"], summary)
        for (key, name, priced), summary in zip(entries, summaries, strict=True)
    )
    levels = tuple(
        LevelVerdict(
            it,
            failure_of(best.scenario, best.plan, it, chances),
            robust.remedies.get(it) if robust else None,
        )
        for it in (attitude.levels if attitude else ())
    )
    inputs.warn(f"The plan is not shown to keep {it.level}." for it in levels if not it.met)
    anecdotal = settings.is_uncertain and summaries[0].days <= settings.uncertainty.run_days
    return Outlook(
        settings.currency,
        anecdotal,
        ours,
        tuple(others),
        levels,
        attitude.tail_weight if attitude else None,
    )


class Compared:
    """The tables of a result that holds an outlook."""

    _outlook: "Outlook | None"

    @property
    def comparison(self) -> "pd.DataFrame":
        """The plan and its rivals on the same fresh days, with what it saves against each."""
        from wastetwin.api import tables

        return tables.comparison(self._outlook)

    @property
    def service(self) -> "pd.DataFrame":
        """Each service level asked for: whether it is met, and if not, what would meet it."""
        from wastetwin.api import tables

        return tables.service(self._outlook)
