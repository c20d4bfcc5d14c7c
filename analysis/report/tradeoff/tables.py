"""The tables of a front, and the figures of one plan."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from wastetwin.analysis.measures import Measure
from wastetwin.analysis.numbers import (
    MISSING,
    decimals_for,
    listed,
    number,
    percent,
    some_listed,
)
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words
from wastetwin.analysis.tradeoff.study import Choice, TradeoffStudy
from wastetwin.analysis.tradeoff.wording import STATUSES, days_text, measure_of, roles
from wastetwin.scenarios.model.scenario import SLACK_KG
from wastetwin.scenarios.sites import open_sites
from wastetwin.twin.statistics import Estimate

_MOST_EXTRA_DIGITS = 3
_MEANINGS = {
    "Plans": "None of them beats another on paper",
    "Spacing": "How uneven the gaps between neighbours are; 0 is even",
    "Diversity": "The root of the sum of the objectives’ ranges",
    "Hypervolume": "The volume that the plans beat, up to 1.1 in each objective",
}


class FrontTables:
    def __init__(self, study: TradeoffStudy) -> None:
        self._study, self._money = study, measure_of(study, "cost")
        self._measures = {name: self._fine_enough(name) for name in study.told}

    def title(self, choice: Choice) -> str:
        held = roles(self._study, choice)
        return choice.name.capitalize() + (f" ({', '.join(held)})" if held else "")

    def figures(self, choice: Choice) -> Table:
        rows = []
        for name, (shown, like) in self._measures.items():
            realised, extra = choice.replayed.metrics[name], choice.replayed.differences[name]
            cells = [shown.figure(choice.metrics[name], like), _give_or_take(shown, realised, like)]
            rows.append(Row([shown.title, *cells, _give_or_take(shown, extra, like, signed=True)]))
        columns = [words("A day"), Column("On paper"), Column("Replayed", "95% interval")]
        return Table("Its figures", [*columns, Column("Against the cheapest", "replayed")], rows)

    def facts(self, choice: Choice) -> dict[str, str]:
        """Every plan of a study has the same keys."""
        study, plan = self._study, choice.point.plan
        kinds = Counter(route.vehicle for route in plan.routes if route.visits)
        facts = {"Routes": listed([f"{n} × {kind}" for kind, n in kinds.items()]) or "None"}
        if study.scenario.settings.candidates:
            sites = [
                f"{it.id} ({it.technology})" if it.technology else it.id
                for it in open_sites(study.scenario, plan)
            ]
            facts["Opens"] = listed(sites) or "No candidate"
        if study.steps:
            facts["CO₂ avoided"] = self._abatement(choice)
        return facts | {"Replayed": self._standing(choice), "File": choice.file}

    def steps(self) -> Table:
        study, money = self._study, self._money
        co2, total = measure_of(study, "co2_kg"), 0.0
        dearest = max(step.extra_cost for step in study.steps)
        most_kg, rows = max(step.avoided_kg for step in study.steps), []
        for step in study.steps:
            origin, target = study.choices[step.origin], study.choices[step.target]
            total += step.avoided_kg
            cells = [money.figure(step.extra_cost, dearest), co2.figure(step.avoided_kg, most_kg)]
            cells.append(number(step.cost_per_t))
            cells += [percent(total / study.cheapest.metrics["co2_kg"]), self._price(target)]
            price = target.replayed.co2_price
            cells += [money.interval(price.ci95, price.mean) if price else "not confirmed"]
            rows.append(Row([f"{origin.name.capitalize()} to {target.position + 1}", *cells]))
        columns = [
            words("Step"),
            Column("Extra cost", f"{money.unit} a day", minor=True),
            Column("Avoided", co2.daily_unit, minor=True),
            Column("This step", self._per_tonne),
            Column("Cut so far"),
            Column("All steps so far", self._per_tonne),
            Column("The same, replayed", "95% interval"),
        ]
        return Table("From the cheapest plan to the cleanest", columns, rows)

    def payoff(self) -> Table:
        rows = [
            Row([self._measures[name][0].label, str(best.position + 1), *self._objectives(best)])
            for name, best in self._study.payoff.items()
        ]
        return Table("Payoff table", [words("Best for"), Column("Plan"), *self._columns()], rows)

    def measures(self) -> Table:
        it = self._study.measures
        figures = map(number, (it.points, it.spacing, it.diversity, it.hypervolume))
        return Table(
            "Measures, with each objective scaled from 0 to 1",
            [words("Measure"), Column("Figure"), Column("Meaning", numeric=False, wide=True)],
            [
                Row([name, figure, meaning])
                for (name, meaning), figure in zip(_MEANINGS.items(), figures, strict=True)
            ],
        )

    def plans(self) -> Table:
        study, priced = self._study, bool(self._study.steps)
        rows = [
            Row(
                [
                    self.title(it),
                    *self._objectives(it),
                    *[self._price(it)] * priced,
                    f"{100 * it.score / study.pick.score:.1f}",
                    STATUSES[it.status],
                ]
            )
            for it in study.choices
        ]
        columns = [words("Plan"), *self._columns()]
        columns += [Column("CO₂ avoided", self._per_tonne, minor=True)] * priced
        columns += [Column("Score", "the pick has 100", minor=True), Column("Replayed")]
        return Table("On paper, and how each fared", columns, rows)

    @property
    def _per_tonne(self) -> str:
        return f"{self._money.unit or 'cost of'} a tonne"

    def _fine_enough(self, metric: str) -> tuple[Measure, float]:
        """With the digits that tell the plans apart, and the figure whose decimals all take."""
        shown, choices = measure_of(self._study, metric), self._study.choices
        values = np.array([it.metrics[metric] for it in choices])
        like = max(float(values.max()), *(it.replayed.metrics[metric].mean for it in choices))
        gap = float(np.ptp(values)) / len(choices) * shown.factor
        extra = decimals_for(gap, 1) - decimals_for(like * shown.factor, shown.digits)
        if extra <= 0:
            return shown, like
        whole = len(f"{like * shown.factor:.0f}")
        digits = max(shown.digits, whole) + min(extra, _MOST_EXTRA_DIGITS)
        return shown._replace(digits=digits), like

    def _columns(self) -> Iterator[Column]:
        for name in self._study.objectives:
            shown, _ = self._measures[name]
            yield Column(shown.label, shown.unit)

    def _objectives(self, choice: Choice) -> Iterator[str]:
        for name in self._study.objectives:
            shown, like = self._measures[name]
            yield shown.figure(choice.metrics[name], like)

    def _price(self, choice: Choice) -> str:
        return number(choice.abatement.cost_per_t) if choice.abatement else MISSING

    def _abatement(self, choice: Choice) -> str:
        if choice is self._study.cheapest:
            return "None: the others are measured against this plan."
        if not (step := choice.abatement):
            less = choice.metrics["co2_kg"] < self._study.cheapest.metrics["co2_kg"]
            return "Not priced, since it collects less." if less else "None."
        money, avoided = self._money, measure_of(self._study, "co2_kg").amount(step.avoided_kg)
        text = f"{avoided} a day, at {money.amount(step.cost_per_t)} a tonne on paper."
        if not (price := choice.replayed.co2_price):
            return f"{text} The replay does not confirm that any is avoided."
        if price.ci95[1] < 0:
            return f"{text} In the replay it is both cleaner and cheaper."
        interval = money.interval(price.ci95, price.mean)
        spread = f" (95% interval: {interval})" if " to " in interval else ""
        leaves_more = choice.replayed.differences["unserved_kg"].ci95[0] > SLACK_KG
        caveat = ", with more waste left behind" * leaves_more
        return f"{text} Replayed: {money.amount(price.mean)}{spread}{caveat}."

    def _standing(self, choice: Choice) -> str:
        text = f"{STATUSES[choice.status]} on {days_text(self._study)}"
        if winners := [str(k + 1) for k in choice.replayed.standing.beaten_by]:
            text += f", by plan{'s' * (len(winners) > 1)} {some_listed(winners)}"
        share = choice.replayed.chances["planned_waste_left"].share
        left = f" Its routes leave waste behind on {percent(share)} of days."
        return f"{text}.{left if share else ''}"


def _give_or_take(shown: Measure, it: Estimate, like: float, signed: bool = False) -> str:
    return shown.give_or_take(it.mean, it.ci95[1] - it.mean, like, signed)
