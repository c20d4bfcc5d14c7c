"""`areas`: which depot should serve which site."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from wastetwin.analysis.provenance import Provenance, provenance_of
from wastetwin.api.arguments import default_seconds, require_valid
from wastetwin.api.csv_text import csv_text
from wastetwin.api.inputs import AnyPath, Inputs, Overrides, open_inputs
from wastetwin.api.methods import EXACT_SECONDS, require_no_preferences
from wastetwin.api.notebook import Summarised
from wastetwin.api.output import RESULTS_FILE, Content, Destination, json_text
from wastetwin.optim.budget import Budget
from wastetwin.scenarios.areas import with_form
from wastetwin.scenarios.faults import Fault, raise_if_any, refusal, some_of, suggest
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd

    from wastetwin.analysis.areas import AreaStudy

_REPORT_FILE, _AREAS_FILE = "report.html", "areas.csv"
_SEARCHES = 4  # it has this many times the default of a plan on mean values
_PARTS = ("inbound", "outbound", "total")


@dataclass(frozen=True, eq=False)
class AreasResult(Summarised):
    """A calendar for each form of areas and each objective, named as in `by-depot-energy`."""

    scenario: Scenario
    warnings: tuple[str, ...]
    _study: "AreaStudy" = field(repr=False)
    _provenance: Provenance = field(repr=False)
    report_html: str = field(default="", repr=False)
    files: tuple[Path, ...] = ()

    @property
    def plans(self) -> dict[str, Plan]:
        """Each is for the scenario with `rules.areas` set to its form."""
        return {it.name: it.plan for it in self._study.combinations if it.objective}

    @property
    def feasible(self) -> bool:
        return all(it.verdict.feasible for it in self._study.combinations if it.objective)

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each plan: every figure inbound, outbound and in total, and its saving."""
        import pandas as pd

        rows = {}
        for combination in self._study.combinations:
            entry = self._study.entry(combination)
            row = {key: entry[key] for key in ("areas", "objective", "stops_moved", "vehicles")}
            for figure, saving in entry["saving"].items():
                row |= {f"{part}_{figure}": entry[figure][part] for part in _PARTS}
                row[f"saving_{figure}"] = saving
            rows[combination.name] = row
        return pd.DataFrame.from_dict(rows, orient="index")

    @property
    def depots(self) -> "pd.DataFrame":
        """A row for each stop, with its depot in each plan."""
        import pandas as pd

        stops, streams = self.scenario.stops, list(self.scenario.settings.streams)
        known = {"id": stops.ids, "site": stops.sites, "stream": [streams[k] for k in stops.stream]}
        return pd.DataFrame(known | {it.name: it.depots for it in self._study.combinations})

    def _chief_table(self) -> "pd.DataFrame":
        return self.table.filter(regex="^(areas|objective|total_|saving_)")

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        from wastetwin.analysis.report.areas.wording import headline

        study = self._study
        return {
            "feasible": self.feasible,
            "summary": headline(study) if self.feasible else "",
            "days": self._provenance.days,
            "combinations": [
                {"name": it.name, "plan": f"{it.name}.json" if it.objective else None}
                | study.entry(it)
                for it in study.combinations
            ],
            "interrupted": study.interrupted,
            "warnings": list(self.warnings),
            "provenance": asdict(self._provenance),
        }


def areas(
    scenario: Scenario | AnyPath,
    *,
    out: AnyPath | None = None,
    forms: str | Sequence[str] | None = None,
    objectives: str | Sequence[str] | None = None,
    against: Plan | AnyPath | None = None,
    method: Literal["search", "exact"] = "search",
    overrides: Overrides | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress = silent,
) -> AreasResult:
    """Plan today's service areas, areas by stream and one area a depot, for distance and energy.

    Savings count against today's areas, planned for the first objective, or against the plan
    `against`. The folder `out` gets report.html, results.json, areas.csv, and each plan.
    """
    from wastetwin.analysis.areas import FORMS, OBJECTIVES, study_areas
    from wastetwin.analysis.report.areas_report import render_areas_report

    require_valid(seconds=seconds, iterations=iterations, seed=seed, workers=workers)
    [method_name] = _chosen("--method", [method], ["search", "exact"])
    asked = {"today", *_chosen("--forms", [*FORMS] if forms is None else forms, [*FORMS])}
    shapes = [it for it in FORMS if it in asked]
    inputs = open_inputs(scenario, overrides, [] if against is None else [against])
    aims, town = _objectives(inputs, objectives, [*OBJECTIVES]), _with_todays_areas(inputs)
    if "by-depot" in shapes and not any(town.stops.sites):
        inputs.warn(["No stop names its site, so by-depot is no stricter than by-stream."])
    if exact := method_name == "exact":
        require_no_preferences(town, method_name)
    every = [f"{form}-{aim}.json" for form in FORMS for aim in OBJECTIVES]
    destination = Destination(out, (_REPORT_FILE, RESULTS_FILE, _AREAS_FILE, *every), inputs.files)
    if seconds is None and iterations is None:
        seconds = EXACT_SECONDS if exact else _SEARCHES * default_seconds(len(town.stops))
    budget = Budget(seconds, iterations, int(seed), workers)
    progress("Working out travel times", None)
    study = _with_given(study_areas(town, shapes, aims, budget, progress, exact), inputs)
    inputs.warn(_remarks(study))
    days = town.settings.calendar.days if town.settings.calendar else 1
    provenance = provenance_of(inputs.scenario, int(seed), days, study.iterations, overrides)
    result = AreasResult(inputs.scenario, tuple(inputs.warnings), study, provenance)
    if not result.feasible:
        return result
    repeat = f"--forms {','.join(shapes)} --objectives {','.join(aims)} --method {method_name}"
    page = render_areas_report(study, provenance, {"Options": repeat}, inputs.warnings)
    older = [Path(out, it) for it in every] if out else []
    return replace(result, report_html=page, files=destination.write(_texts(result, page), older))


def _texts(result: AreasResult, page: str) -> dict[str, Content]:
    return {
        _REPORT_FILE: page,
        RESULTS_FILE: json_text(result.to_dict()),
        _AREAS_FILE: csv_text(result.depots),
        **{f"{name}.json": plan.to_json() for name, plan in result.plans.items()},
    }


def _chosen(option: str, given: str | Sequence[str], known: list[str]) -> list[str]:
    names = [str(it).strip() for it in (given.split(",") if isinstance(given, str) else given)]
    unknown = [name for name in names or [""] if name not in known]
    raise_if_any([Fault(option, "", f"{it!r} is unknown", suggest(it, known)) for it in unknown])
    return list(dict.fromkeys(names))


def _objectives(inputs: Inputs, given: str | Sequence[str] | None, known: list[str]) -> list[str]:
    town = inputs.scenario
    types = town.settings.vehicles
    unfuelled = [it for it in dict.fromkeys(crew[2] for crew in town.crews()) if not types[it].fuel]
    unfuelled = [f"vehicles.{name}.fuel" for name in unfuelled if not types[name].on_foot]
    if (outbound := town.settings.outbound) and not outbound.fuel:
        unfuelled.append("outbound.fuel")
    if town.settings.objective:
        inputs.warn(["The scenario's [objective] is not used: areas plans for its --objectives."])
    problem = f"planning for energy needs {some_of(unfuelled)}"
    if given is None:
        inputs.warn([f"Only the distance is planned for, as {problem}."] * bool(unfuelled))
        return ["distance"] if unfuelled else ["distance", "energy"]
    if "energy" in (aims := _chosen("--objectives", given, known)) and unfuelled:
        raise refusal("--objectives", "energy", problem, "Add it, or plan for distance or cost.")
    return aims


def _with_todays_areas(inputs: Inputs) -> Scenario:
    from wastetwin.scenarios.areas import with_nearest_depots

    town = inputs.scenario
    if len(town.settings.depots) < 2:
        problem = "there is one depot, so there are no areas to choose"
        raise refusal(town.file, "depots", problem, "Add another, or use calendar or plan.")
    if names := town.settings.candidates:
        remedy = "Choose among them with site. Then remove `candidate`, and the sites not chosen."
        raise refusal(town.file, names[0], "areas are drawn for open sites only", remedy)
    if hired := [name for name, it in town.settings.vehicles.items() if it.hired]:
        problem = "a hired vehicle has no depot, and so no area"
        raise refusal(town.file, f"vehicles.{hired[0]}", problem, "Put it in a fleet, or drop it.")
    if town.settings.haul:
        inputs.warn(["The haul is neither planned nor counted in these figures."])
    if unnamed := town.stops.depots.count(""):
        lack = f"{unnamed:,} of {len(town.stops):,} stops name no depot"
        inputs.warn([f"{lack}, so today they count as served from the nearest."])
    return with_nearest_depots(town)


def _with_given(study: "AreaStudy", inputs: Inputs) -> "AreaStudy":
    """Today's real routes come first, so that savings count against them."""
    from wastetwin.analysis.areas import Combination

    bare = [it.model_copy(update={"haul": None, "hauls": {}}) for it in inputs.plans]
    given = [Combination("routes", "", with_form(study.scenario, "any"), it) for it in bare]
    return replace(study, combinations=[*given, *study.combinations])


def _remarks(study: "AreaStudy") -> Iterator[str]:
    if study.interrupted:
        yield "The search was interrupted; the best plans so far are kept, and may not compare."
    for it in study.combinations:
        if it.proven is False:
            yield f"{it.name} has no proof. Give more --seconds, or use --method search."
        if not (it.objective or it.verdict.feasible):
            yield f"The plan of --against is infeasible: {it.verdict.violations[0].message}."
    left = {it.name: it.verdict.metrics["unserved_kg"] for it in study.combinations}
    if leaving := ", ".join(f"{name} {kg:,.0f} kg" for name, kg in left.items() if kg):
        yield f"Waste is left, and a plan that leaves more seems to save more: {leaving}."
