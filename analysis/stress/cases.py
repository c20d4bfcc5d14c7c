"""Chooses the cases of a study, and makes their scenarios."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from wastetwin.analysis.stress.ready import (
    READY_CASES,
    Changes,
    DoesNotApplyError,
    Recipe,
    Subject,
    ready_case,
)
from wastetwin.scenarios.faults import Fault, InputError, raise_if_any, suggest
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.read.cases import ALL, BASE, OWN, READY, changes_of
from wastetwin.scenarios.read.plan_file import require_known_names
from wastetwin.scenarios.read.scenario_file import with_case


@dataclass(frozen=True)
class Case:
    name: str
    description: str
    changes: Sequence[Changes]  # for each plan
    scenarios: Sequence[Scenario]  # likewise


def case_names(scenario: Scenario, asked: Sequence[str]) -> list[str]:
    """With the groups spelt out. The base case is always replayed, so it is not among them."""
    own, ready = list(scenario.settings.cases), list(READY_CASES)
    known = {ALL: ready + own, READY: ready, OWN: own, BASE: []}
    known |= {name: [name] for name in (*own, *ready, *filter(ready_case, asked))}
    faults = [
        Fault("--cases", "", f"there is no case '{name}'", _remedy(name, known))
        for name in asked
        if name not in known
    ]
    if OWN in asked and not own:
        remedy = f"Add a [cases.NAME] table, or ask for '{READY}'."
        faults.append(Fault("--cases", "", "the scenario has no cases of its own", remedy))
    raise_if_any(faults)
    return list(dict.fromkeys(name for entry in asked for name in known[entry]))


def _remedy(name: str, known: Iterable[str]) -> str:
    if name.startswith("demand"):
        return "Write the change in percent, such as demand+30 or demand-10."
    return suggest(name, known)


def base_case(subject: Subject) -> Case:
    count = len(subject.plans)
    return Case(BASE, "The scenario as it stands", [{}] * count, [subject.scenario] * count)


def make_cases(subject: Subject, names: Sequence[str]) -> tuple[list[Case], dict[str, str]]:
    """The cases, and why any ready one is left out. The scenario's own take a ready one's name."""
    cases, skipped = [], {}
    for name in names:
        if own := subject.scenario.settings.cases.get(name):
            recipe = subject.for_all(own.get("description", ""), changes_of(own))
            cases.append(_made(subject, name, recipe))
            continue
        recipe_for = ready_case(name)
        assert recipe_for
        try:
            cases.append(_made(subject, name, recipe_for(subject)))
        except DoesNotApplyError as reason:
            skipped[name] = str(reason)
        except InputError as error:
            skipped[name] = error.faults[0].problem
    return cases, skipped


def _made(subject: Subject, name: str, recipe: Recipe) -> Case:
    scenarios: list[Scenario] = []
    for changes, plan in zip(recipe.changes, subject.plans, strict=True):
        as_the_first = scenarios and changes == recipe.changes[0]
        scenario = scenarios[0] if as_the_first else with_case(subject.scenario, name, changes)
        require_known_names(scenario, plan, f"the plan under cases.{name}")
        scenarios.append(scenario)
    return Case(name, recipe.description, recipe.changes, scenarios)
