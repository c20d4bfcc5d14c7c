"""Every release opens the files of format 1, and finds in them the figures of the first.

The samples' plans and results are as a release wrote them. Add to them, and never renew them.
"""

import json

import pytest

import wastetwin
from tests.format1 import NAMES, SAMPLES, document_in, written_tables
from wastetwin.api.output import json_text
from wastetwin.scenarios.model.base import Located
from wastetwin.scenarios.model.siting import Premises

MAY_CHANGE = ("versions", "warnings")


def differences(stored, found, path=""):
    """A later release may add keys, and warn in other words."""
    if isinstance(stored, dict) and isinstance(found, dict):
        for key in stored:
            if key not in found:
                yield f"{path}.{key} is gone"
            elif key not in MAY_CHANGE:
                yield from differences(stored[key], found[key], f"{path}.{key}")
    elif isinstance(stored, list) and isinstance(found, list) and len(stored) == len(found):
        for number, pair in enumerate(zip(stored, found, strict=True)):
            yield from differences(*pair, f"{path}[{number}]")
    elif found != (pytest.approx(stored, abs=1e-9) if isinstance(stored, float) else stored):
        yield f"{path} was {stored!r}, and is {found!r}"


@pytest.fixture(autouse=True)
def _among_the_samples(monkeypatch):
    monkeypatch.chdir(SAMPLES)  # results name their files


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_plan_gives_its_stored_results(name):
    stored = document_in(SAMPLES / name / "results.json")
    study = {key: stored[key] for key in ("days", "seed", "engine")}
    result = wastetwin.stress(name, f"{name}/plan.json", workers=1, **study)
    assert list(differences(stored, json.loads(json_text(result.to_dict())))) == []


def test_a_stored_state_gives_the_same_rest_of_the_day():
    stored = document_in(SAMPLES / "operations/replanned.json")
    del stored["search"]  # any good search finds these routes, in however many steps
    result = wastetwin.replan(
        "operations", "operations/plan.json", state="operations/state.json", iterations=200
    )
    assert list(differences(stored, result.to_dict())) == []


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_plan_is_written_back_with_nothing_lost(name):
    file = SAMPLES / name / "plan.json"
    written = json.loads(wastetwin.load_plan(file).to_json())
    assert list(differences(document_in(file), written)) == []


def test_the_samples_use_every_key():
    """Those that many tables inherit need be used in only one."""

    def owner(model, key):
        bases = (it for it in (Located, Premises) if issubclass(model, it))
        return next((it for it in bases if key in it.model_fields), model).__name__, key

    used = {owner(model, key) for _, model, table in written_tables() for key in table}
    known = {owner(model, key) for _, model, _ in written_tables() for key in model.model_fields}
    assert known - used == set()
