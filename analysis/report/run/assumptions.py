"""What the figures rest on: the rules, the settings, the guesses and the warnings."""

from collections.abc import Iterator, Mapping

from wastetwin.analysis.numbers import counted, listed, number, percent
from wastetwin.analysis.provenance import shown_setting, without_folders
from wastetwin.analysis.report.parts.tables import Column, Row, Table, words
from wastetwin.analysis.report.run.operations import operations
from wastetwin.analysis.report.study import RunStudy
from wastetwin.scenarios.model.demand_law import DemandLaw
from wastetwin.scenarios.model.plan import Plan
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.model.settings import Settings, Uncertainty
from wastetwin.scenarios.sites import open_sites, unsited

_TRAVEL = {
    "plane": "Vehicles travel in straight lines on a plane",
    "globe": "Vehicles travel along great circles",
    "streets": "Each type of vehicle takes the quickest way on the streets open to it",
    "matrix": "Distances and times come from the scenario's own matrix",
}
_WINDOWS = {
    "soft": "A stop is served on arrival; each minute outside its window may carry a penalty.",
    "hard": "A crew that is early waits for the stop's window to open.",
}
_UNLOADING = {
    "planned": "Crews unload where the plan says, and whenever a stop's waste does not fit.",
    "when-full": "Crews unload only when they are full, and before they go home.",
    "best": "After each stop, a crew decides from its load whether to unload.",
}
_MISSED_TRAIN = {"wait": "waits", "road": "goes by road"}


def warnings(study: RunStudy) -> list[str]:
    sources = (study.warnings, study.scenario.warnings, study.stress.warnings)
    texts = (without_folders(text, study.scenario) for source in sources for text in source)
    return list(dict.fromkeys(texts))


def rules(settings: Settings, law: DemandLaw | None = None) -> Iterator[str]:
    travel = settings.travel
    stretched = travel.kind in ("plane", "globe") and travel.detour_factor != 1
    detour = f", lengthened by {percent(travel.detour_factor - 1)}" if stretched else ""
    yield f"{_TRAVEL[travel.kind]}{detour}."
    if variation := _variation(settings.uncertainty, law):
        yield variation
    elif not any(vehicle.incidents for vehicle in settings.vehicles.values()):
        yield "Nothing varies from day to day."
    yield _UNLOADING[settings.rules.unloading]
    yield _WINDOWS[settings.rules.windows]
    yield (
        "A crew gives up the rest of its route when the next stop would bring it home after "
        "the shift's end and the allowed overtime."
    )
    yield from operations(settings)
    if haul := settings.haul:
        yield (
            f"Facilities make packs of {number(haul.pack_kg / 1000)} t from what really arrives. "
            f"A pack that misses its train {_MISSED_TRAIN[haul.missed_train]}."
        )
    yield "Accidents are expected numbers: the kilometres driven times the scenario's rates."


def origin(method: str) -> Iterator[str]:
    if method == "own":
        yield "The routes are those of the study's own planner, as it gave them."
    elif method != "search":
        yield f"The routes were planned by the {method} method, on mean values."


def sites_opened(scenario: Scenario, plan: Plan) -> Iterator[str]:
    if unsited(scenario).settings.candidates:
        names = [site.label for site in open_sites(scenario, plan)]
        yield f"Of the candidate sites, the plan opens {listed(names) if names else 'none'}."


def _variation(uncertainty: Uncertainty, law: DemandLaw | None) -> str:
    spreads = {
        "the waste at a stop": uncertainty.demand_cv * (uncertainty.demand != "poisson"),
        "the whole day's waste": uncertainty.day_cv,
        "a neighbourhood's waste": uncertainty.neighbourhood_cv,
        "the time of a drive": uncertainty.travel_cv,
        "the time at a stop": uncertainty.service_cv,
    }
    parts = [f"{percent(spread)} for {what}" for what, spread in spreads.items() if spread]
    sentences = [f"The standard deviation from day to day is {listed(parts)}."] if parts else []
    if law:
        sentences.append(f"The stops' waste is drawn by the study's own law, {law.name}.")
    elif uncertainty.demand_cv or uncertainty.demand == "poisson":
        sentences.append(f"A stop's waste follows a {uncertainty.demand} distribution.")
    if uncertainty.weekday_factors or uncertainty.month_factors:
        sentences.append(f"Amounts follow the calendar from {uncertainty.first_date} on.")
    if uncertainty.recorded:
        sentences.append("Amounts are those of a recorded day, wherever it has one.")
    if uncertainty.run_days > 1:
        sentences.append(f"What is left carries over within runs of {uncertainty.run_days} days.")
    return " ".join(sentences)


def guess_table(scenario: Scenario) -> Table:
    guesses = scenario.settings.guesses.items()
    rows = [Row([key, without_folders(why, scenario)]) for key, why in guesses]
    columns = [words("Setting"), Column("What was assumed", numeric=False, wide=True)]
    return Table(f"{counted(len(rows), 'guess', 'guesses')} to check", columns, rows)


def settings_table(settings: Settings) -> Table:
    """Under the keys of the scenario file, so that a reader can find and change them."""
    document = settings.model_dump(mode="json", exclude={"format", "guesses"}, exclude_none=True)
    rows = [Row(entry) for entry in _entries(document, "")]
    return Table("Every setting of the scenario", [words("Table"), words("Values")], rows)


def _entries(table: Mapping[str, object], path: str) -> Iterator[tuple[str, str]]:
    keys = {name: f"{path}.{name}" if path else name for name in table}
    if values := [
        f"{name} = {_shown(keys[name], value)}"
        for name, value in table.items()
        if not isinstance(value, dict)
    ]:
        yield path or "(top)", "; ".join(values)
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _entries(value, keys[name])


def _shown(key: str, value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return f"[{', '.join(map(str, value))}]"
    return f"{value:.10g}" if isinstance(value, float) else shown_setting(key, value)
