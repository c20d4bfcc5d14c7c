"""What `tradeoff` returns."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wastetwin.analysis.numbers import plain_text
from wastetwin.analysis.provenance import Provenance
from wastetwin.analysis.tradeoff import wording
from wastetwin.analysis.tradeoff.study import Choice, TradeoffStudy
from wastetwin.api.notebook import Summarised
from wastetwin.api.priced_plan import opened_sites, sites_entry
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, kw_only=True)
class TradeoffResult(Summarised):
    """Plans none of which beats another. `pick`, `knee` and the tables go by their positions."""

    scenario: Scenario
    objectives: tuple[str, ...]
    method: str
    interrupted: bool  # by Ctrl-C
    proven: bool | None  # whether the exact method solved every model to the end
    warnings: tuple[str, ...]
    files: tuple[Path, ...] = ()
    report_html: str = field(default="", repr=False)
    _study: TradeoffStudy | None = field(repr=False)  # None if no feasible plan was found
    _provenance: Provenance = field(repr=False)
    _folder: Path | None = field(repr=False)

    @property
    def feasible(self) -> bool:
        return self._study is not None

    @property
    def plans(self) -> list[Plan]:
        return [it.point.plan for it in self._choices]

    @property
    def pick(self) -> int | None:
        return self._study.pick.position if self._study else None

    @property
    def advised(self) -> int | None:
        """The pick, unless the replay shows a better plan."""
        return self._study.advised.position if self._study else None

    @property
    def knee(self) -> int | None:
        return self._study.knee.position if self._study and self._study.knee else None

    @property
    def front(self) -> "pd.DataFrame":
        """A row for each plan: how it stands, and its metrics on mean values."""
        import pandas as pd

        return pd.DataFrame(map(self._row, self._choices))

    @property
    def steps(self) -> "pd.DataFrame":
        """From the cheapest plan to the cleanest, each time by the cheapest tonne of CO2."""
        import pandas as pd

        columns = ["from", "to", "extra_cost", "avoided_co2_kg", "cost_per_t_co2"]
        steps = self._study.steps if self._study else []
        return pd.DataFrame([(*it, it.cost_per_t) for it in steps], columns=columns)

    def plot_front(
        self, x: str | None = None, y: str | None = None, *, ax: "Axes | None" = None
    ) -> "Figure":
        """Metric `y` against `x`, by default the first two objectives, on `ax` or a new figure."""
        from wastetwin.api import figures

        x = x or next(it for it in self.objectives if it != y)
        y = y or next(it for it in self.objectives if it != x)
        return figures.front(self.scenario, self.front, self.pick, x, y, ax)

    def _chief_table(self) -> "pd.DataFrame":
        return self.front.filter([*self.objectives, "score", "cost_per_t_co2", "status"])

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "feasible": self.feasible,
            "objectives": list(self.objectives),
            "pick": self.pick,
            "knee": self.knee,
            "advised": self.advised,
            **(self._findings(self._study) if self._study else {}),
            "front": [self._entry(it) for it in self._choices],
            "method": self.method,
            "interrupted": self.interrupted,
            **({} if self.proven is None else {"proven": self.proven}),
            "warnings": list(self.warnings),
            "provenance": asdict(self._provenance),
        }

    @property
    def _choices(self) -> list[Choice]:
        return self._study.choices if self._study else []

    def _findings(self, study: TradeoffStudy) -> dict[str, Any]:
        sentences = [wording.headline(study), *wording.findings(study), wording.caution(study)]
        return {
            "cheapest": study.cheapest.position,
            "summary": plain_text(" ".join(filter(None, sentences))),
            "weights": dict(zip(self.objectives, study.priorities.weights.tolist(), strict=True)),
            "consistency_ratio": study.priorities.consistency_ratio,
            "measures": asdict(study.measures),
            "payoff": [
                {
                    "best_for": name,
                    "index": best.position,
                    "metrics": {it: best.metrics[it] for it in self.objectives},
                }
                for name, best in study.payoff.items()
            ],
            "steps": self.steps.to_dict("records"),
            "days": study.days,
        }

    def _entry(self, choice: Choice) -> dict[str, Any]:
        return {
            "plan": self._folder and str(self._folder / choice.file),
            "metrics": dict(choice.metrics),
            **sites_entry(self.scenario, choice.point.plan),
            "score": choice.score,
            "cost_per_t_co2": choice.abatement and choice.abatement.cost_per_t,
            "twin": choice.replayed.to_dict(),
        }

    def _row(self, choice: Choice) -> dict[str, Any]:
        sites = opened_sites(self.scenario, choice.point.plan)
        replayed = {name: choice.replayed.metrics[name] for name in self.objectives}
        return {
            "plan": choice.file,
            **{name: choice.metrics[name] for name in self.objectives},
            "score": choice.score,
            "cost_per_t_co2": choice.abatement.cost_per_t if choice.abatement else float("nan"),
            "status": choice.status,
            **{
                f"{name}_{part}": value
                for name, it in replayed.items()
                for part, value in zip(("mean", "low", "high"), (it.mean, *it.ci95), strict=True)
            },
            "sites": ", ".join(it["id"] for it in sites),
            **choice.metrics,
        }
