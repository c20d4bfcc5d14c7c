"""What fresh days say of a plan: beside other ways to plan, and against its service levels."""

import shlex
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from wastetwin.analysis.measures import Measure, measure
from wastetwin.analysis.numbers import counted, listed, mass, percent, plain_text
from wastetwin.analysis.stress import StressSummary
from wastetwin.optim.robust.remedies import Remedy
from wastetwin.scenarios.write.toml_text import toml_value
from wastetwin.twin.levels import Level
from wastetwin.twin.statistics import Chance

_ROUNDING = 1e-9  # of the cost


class Rival(NamedTuple):
    key: str
    name: str  # as it stands in a sentence
    promised_cost: float
    summary: StressSummary  # its differences are from the plan, so they are what the plan saves

    def to_dict(self) -> dict[str, Any]:
        metrics, saving = self.summary.metrics, self.summary.differences.get("cost")
        return {
            "plan": self.key,
            "promised_cost": self.promised_cost,
            "cost": metrics["cost"].to_dict(),
            "unserved_kg": metrics["unserved_kg"].to_dict(),
            "chances": {name: it.to_dict() for name, it in self.summary.chances.items()},
            **({"saving": saving.to_dict()} if saving else {}),
        }


@dataclass(frozen=True)
class LevelVerdict:
    level: Level
    failure: Chance
    remedies: tuple[Remedy, ...] | None = None  # None if none were looked for

    @property
    def met(self) -> bool:
        """Only if the whole interval says so."""
        return self.failure.ci95[1] <= self.level.allowed

    @property
    def is_broken(self) -> bool:
        return self.failure.ci95[0] > self.level.allowed

    def sentences(self, currency: str) -> Iterator[str]:
        low, high = self.failure.ci95
        found = f"{share_text(1 - self.failure.share)} of fresh days"
        found += f" (95% interval: {share_text(1 - high)} to {share_text(1 - low)})"
        if self.met:
            yield f"The service level, {self.level}, is met: it held on {found}."
            return
        if not self.is_broken:
            yield f"The service level, {self.level}, is not shown to be met: it held on {found}."
        else:
            yield f"The service level, {self.level}, is not met: it held on {found}."
        if self.remedies is None:
            yield "More days or a longer search may settle it."
            return
        money = measure("cost", currency)
        for remedy in self.remedies:
            way = "more" if remedy.added_cost > 0 else "less"
            cost = f"{money.part(abs(remedy.added_cost))} a day {way}"
            changes = (f"{key}={_value(it)}" for key, it in remedy.overrides.items())
            options = " ".join(f"--set {shlex.quote(change)}" for change in changes)
            effect = f"{share_text(remedy.share_met)} of days, for {cost}"
            yield f"It would be met by {remedy.change}: {effect}{f' ({options})' * bool(options)}."
        if not self.remedies:
            yield "No single change that was tried would meet it. Ask for less, or change more."

    def to_dict(self, currency: str) -> dict[str, Any]:
        low, high = self.failure.ci95
        return {
            "level": self.level.service,
            "percent": self.level.percent,
            "met": self.met,
            "share": 1 - self.failure.share,
            "ci95": [1 - high, 1 - low],
            "remedies": [asdict(remedy) for remedy in self.remedies or ()],
            "summary": plain_text(" ".join(self.sentences(currency))),
        }


@dataclass(frozen=True)
class Outlook:
    currency: str
    anecdotal: bool  # too few days for any interval
    plan: Rival
    rivals: tuple[Rival, ...]
    levels: tuple[LevelVerdict, ...] = ()
    tail_weight: float | None = None  # None if the plan was made on mean values

    @property
    def money(self) -> Measure:
        return measure("cost", self.currency, self.plan.summary.period)

    def saving(self) -> str:
        """One sentence. It claims no difference that the paired interval does not support."""
        days, day = self.plan.summary.days, self.money.period
        if self.anecdotal:
            return f"So few {day}s cannot show whether this plan saves anything."
        clauses = listed([self._clause(rival) for rival in self.rivals])
        return f"On the same {counted(days, f'fresh {day}')}, this plan {clauses}."

    def _clause(self, rival: Rival) -> str:
        money, saving = self.money, rival.summary.differences["cost"]
        cost, (low, high) = rival.summary.metrics["cost"].mean, saving.ci95
        if max(-low, high) <= _ROUNDING * cost:
            return f"costs the same as {rival.name}"
        if low <= 0 <= high:
            return f"is not clearly cheaper or dearer than {rival.name}"
        ends = min(abs(low), abs(high)), max(abs(low), abs(high))
        share = f"{percent(abs(saving.mean) / cost)}; " if cost else ""
        detail = f"({share}95% interval: {money.interval(ends, saving.mean)})"
        amount = f"{money.amount(abs(saving.mean))} a {money.period}"
        if low > 0:
            return f"saves {amount} against {rival.name} {detail}"
        spared = rival.summary.differences["unserved_kg"]
        return f"costs {amount} more than {rival.name} {detail}" + (
            f" but leaves {mass(spared.mean)} less waste" if spared.ci95[0] > 0 else ""
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "comparison": {
                "days": self.plan.summary.days,
                "plans": [it.to_dict() for it in (self.plan, *self.rivals)],
                "summary": plain_text(self.saving()),
            },
            "service": [it.to_dict(self.currency) for it in self.levels],
        }


def share_text(share: float) -> str:
    """With the decimals that keep it apart from a level such as 99.9%."""
    return f"{100 * share:.{2 if 0.99 < share < 1 else 1}f}%"


def _value(value: object) -> str:
    return value if isinstance(value, str) else toml_value(value)
