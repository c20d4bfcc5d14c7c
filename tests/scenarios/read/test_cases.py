import pytest

from tests.support import write_scenario
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.read.scenario_file import load_scenario, with_case, with_overrides


def with_text(folder, text):
    with (folder / "scenario.toml").open("a") as file:
        file.write(text)
    return folder


def test_a_case_states_only_what_differs(hamlet_copy):
    text = """
        [cases.small]
        vehicles.truck.capacity_kg = 500
        "shifts.morning.end" = "10:00"
        facilities."st. mary" = { x = 1, y = 1 }
    """
    town = load_scenario(with_text(hamlet_copy, text))
    changed = with_case(town, "small", town.settings.cases["small"]).settings
    assert (changed.vehicles["truck"].capacity_kg, changed.vehicles["truck"].speed_kmh) == (500, 15)
    assert (changed.shifts["morning"].end, list(changed.facilities)) == (600, ["tip", "st. mary"])
    assert (changed.cases, town.settings.vehicles["truck"].capacity_kg) == ({}, 1000)


def test_faults_of_cases_come_with_the_others_and_inherited_ones_once(hamlet_copy):
    text = """
        [cases.slip]
        vehicles.truck.capacity = 500
        [cases.misnamed]
        vehicles.truk.capacity_kg = 500
        [cases.idle]
        description = 3
        [cases.base]
        demand.factor = -1
    """
    with pytest.raises(InputError) as caught:
        load_scenario(with_text(hamlet_copy, text), {"rules.windows": "firm"})
    remedies = {fault.where: fault.remedy for fault in caught.value.faults}
    assert set(remedies) == {
        *("rules.windows", "cases.slip.vehicles.truck.capacity", "cases.misnamed.vehicles.truk"),
        *("cases.idle", "cases.idle.description", "cases.base", "cases.base.demand.factor"),
    }
    assert "'capacity_kg'" in remedies["cases.slip.vehicles.truck.capacity"]
    assert "'truck'" in remedies["cases.misnamed.vehicles.truk"]


@pytest.mark.parametrize(
    ("case", "where"),
    [
        ({"disruptions": {"closed": ["tipp"]}}, "cases.odd.disruptions.closed"),
        ({"cases": {"inner": {}}}, "cases.odd.cases"),
        ({"vehicles": 3}, "cases.odd.vehicles"),
        (7, "cases.odd"),
    ],
)
def test_a_case_that_cannot_work_is_refused(hamlet, case, where):
    with pytest.raises(InputError) as caught:
        with_overrides(hamlet, {"cases.odd": case})
    assert caught.value.faults[0].where == where


def test_a_case_may_add_a_stream_to_stops_that_hold_several(tmp_path, hamlet):
    document = {**hamlet.document, "cases": {"glass": {"streams": {"glass": {}}}}}
    document |= {"streams": {"wet": {}, "dry": {}}, "facilities": {"tip": {"x": 0, "y": 0}}}
    stop = {"id": "a", "x": 1, "y": 1, "wet_kg": 10, "dry_kg": 10}
    town = write_scenario(tmp_path, document, [stop])
    with_glass = with_case(town, "glass", town.settings.cases["glass"])
    assert with_glass.shares.tolist() == [[0.5, 0.5, 0]]
