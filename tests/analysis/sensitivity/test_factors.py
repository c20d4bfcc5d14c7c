"""What each factor does to a scenario, and what is refused."""

import numpy as np
import pytest

import wastetwin
from tests.haul_support import small_haul
from tests.random_towns import town_from
from tests.support import HAMLET_CHECK
from wastetwin.analysis.sensitivity.choices import Chooser, default_sweeps
from wastetwin.analysis.sensitivity.factors import changed
from wastetwin.analysis.sensitivity.prices import PRICES
from wastetwin.scenarios import ledger
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.haul import ledger as haul_ledger
from wastetwin.scenarios.read.scenario_file import with_overrides


def at(scenario, name, value):
    return changed(scenario, {Chooser(scenario).known[name]: value})


def steps(scenario, name, ends=None):
    chooser = Chooser(scenario)
    chosen = chooser.factors({name: ends})
    assert chooser.faults == []
    return [chosen[0].setting(value) for value in chosen[0].steps()]


def test_every_cost_component_has_its_prices():
    metrics = {*ledger.METRICS, *haul_ledger.METRICS}
    assert set(PRICES) == {name for name in metrics if name.startswith("cost_")}


@pytest.mark.parametrize("component", [name for name in HAMLET_CHECK if name.startswith("cost_")])
def test_a_component_doubles_alone(hamlet, hamlet_plan, component):
    metrics = check_plan(at(hamlet, component, 2), hamlet_plan).metrics
    assert metrics[component] == pytest.approx(2 * HAMLET_CHECK[component])
    assert metrics["cost"] == pytest.approx(HAMLET_CHECK["cost"] + HAMLET_CHECK[component])


def test_an_overtime_rate_that_is_not_set_does_not_follow_the_wages(hamlet):
    unset = with_overrides(hamlet, {"vehicles.truck.overtime_cost_per_hour": None})
    truck = at(unset, "cost_labour", 2).settings.vehicles["truck"]
    assert (truck.cost_per_hour, truck.overtime_cost_per_hour) == (60, 30)
    assert steps(unset, "vehicles.truck.overtime_cost_per_hour") == [15, 22.5, 37.5, 45]


def test_prices_in_the_table_of_stops_count():
    stops = [{"id": "s", "x": 1, "y": 0, "kg": 10, "unserved_cost_per_t": 70}]
    town = town_from({key: it for key, it in small_haul().document.items() if key != "haul"}, stops)
    assert at(town, "cost_unserved", 1.5).stops.unserved_cost_per_t.tolist() == [105]
    assert "cost_travel" not in Chooser(town).known


def test_the_physical_factors(hamlet, hamlet_plan):
    assert at(hamlet, "demand", 1.5).stops.kg.sum() == 2700
    assert at(hamlet, "capacity", 0.5).settings.vehicles["handcart"].capacity_kg == 75
    # The trucks drive 36 km at 4 minutes each, and the handcart 12 km at 10.
    quick, usual = (
        check_plan(it, hamlet_plan).metrics for it in (at(hamlet, "travel_time", 0.5), hamlet)
    )
    assert (usual["crew_min"] - quick["crew_min"], quick["km"]) == pytest.approx((132, 48))
    roads = small_haul().settings.haul.roads
    for name, road in at(small_haul(), "travel_time", 2).settings.haul.roads.items():
        assert road.travel_min == 2 * roads[name].travel_min


@pytest.mark.parametrize(
    ("wider_min", "earliest", "latest"),
    [
        (20, [470, 470, 1370], [550, np.nan, 70]),
        (-100, [510, 530, 1430], [510, np.nan, 10]),
    ],
)
def test_windows_widen_at_both_ends(hamlet, wider_min, earliest, latest):
    windows = {"both": ("08:00", "09:00"), "open": ("08:00", ""), "night": ("23:00", "01:00")}
    stops = [
        {"id": name, "x": 1, "y": 0, "kg": 10, "earliest": opens, "latest": closes}
        for name, (opens, closes) in windows.items()
    ]
    widened = at(town_from(dict(hamlet.document), stops), "window_widening_min", wider_min).stops
    np.testing.assert_equal(
        [widened.earliest.tolist(), widened.latest.tolist()], [earliest, latest]
    )


def test_a_fleet_is_shared_among_the_depots_as_it_is_now(hamlet):
    two = with_overrides(hamlet, {"depots.east": {"x": 5, "y": 0, "fleet": {"truck": 3}}})
    for total, counts in {1: [0, 1], 4: [1, 3], 8: [2, 6]}.items():
        depots = at(two, "fleet.truck", total).settings.depots.values()
        assert [depot.fleet["truck"] for depot in depots] == counts


def test_the_default_sweeps(hamlet, hamlet_plan):
    fleet, windows = default_sweeps(hamlet, hamlet_plan)
    assert (fleet.factor.name, fleet.values) == ("fleet.truck", (1, 2, 3))
    assert windows.factor.name == "window_widening_min"


@pytest.mark.parametrize(
    ("name", "ends", "expected"),
    [
        ("vehicles.truck.capacity_kg", None, [500, 750, 1250, 1500]),
        ("vehicles.truck.capacity_kg", ("-10%", "+30%"), [900, 950, 1150, 1300]),
        ("demand.factor", None, [0.5, 0.75, 1.25, 1.5]),  # not in the file
        ("uncertainty.weekday_factors.mon", None, [0.5, 0.75, 1.25, 1.5]),
        ("vehicles.truck.compaction", None, [1.25, 1.5]),  # at its least already
        ("facilities.tip.bays", None, [2]),
        ("facilities.tip.bays", (1, 5), [3, 5]),
        ("vehicles.truck.crew_cost", (0, 10), [5, 10]),
        ("shifts.morning.start", None, ["07:00", "07:30", "08:30", "09:00"]),
        ("facilities.tip.closes", ("10:00", "12:00"), ["10:00", "12:00"]),  # not set
    ],
)
def test_any_numeric_key_is_a_factor(hamlet, name, ends, expected):
    assert steps(hamlet, name, ends) == expected


def test_each_whole_number_gets_an_equal_part_of_the_range(hamlet):
    [bays] = Chooser(hamlet).factors({"facilities.tip.bays": (1, 3)})
    assert [bays.at(share) for share in (0, 0.33, 0.34, 0.66, 0.67, 1)] == [1, 1, 2, 2, 3, 3]


def test_every_key_of_a_haul_can_be_set_as_it_is_named():
    town = small_haul()
    keys = [it for it in Chooser(town).known.values() if not it.change and it.base is not None]
    assert "haul.stations.halt.windows.noon.opens" in {it.name for it in keys}
    for factor in (it for it in keys if not it.name.startswith("bins.")):  # it would read the stops
        assert Chooser(changed(town, {factor: factor.base})).known[factor.name].base == factor.base


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"factors": ["vehicles.truck.capacity"]}, "Did you mean 'vehicles.truck.capacity_kg'?"),
        ({"factors": ["day_cv"]}, "Did you mean 'uncertainty.day_cv'?"),
        ({"factors": ["rules.windows"]}, "no such number"),
        ({"factors": ["format"]}, "no such number"),
        ({"factors": ["cost_haul_rail"]}, "no such price"),
        ({"factors": ["vehicles.truck.crew_cost"]}, "it is 0"),
        ({"factors": ["facilities.tip.closes"]}, "it is not set"),
        ({"factors": ["facilities.tip.x"]}, "Give a range"),
        ({"factors": {"demand": (2, 1)}}, "the lower first"),
        ({"factors": {"demand": 2}}, "not a list"),
        ({"factors": {"demand": ("50%", "150%")}}, "has no sign"),
        ({"factors": {"capacity": (0, 1)}}, "between 0.01 and 100"),
        ({"factors": {"vehicles.truck.speed_kmh": (0, 1)}}, "greater than 0"),
        ({"sweeps": {"facilities.tip.bays": [1.5]}}, "whole numbers"),
        ({"sweeps": {"demand": ["nan"]}}, "not a number"),
        ({"sweeps": {"demand": []}}, "no values"),
        ({"sweeps": {"shifts.morning.end": [9]}}, "not a clock time"),
        ({"sweeps": {"shifts.morning.end": ["08:00"]}}, "at 08:00, the shift has no length"),
        ({"sweeps": ["demand"], "parts": ["sobol"]}, "Add sweeps to --parts"),
        ({"parts": ["sobel"]}, "Did you mean 'sobol'?"),
        ({"metric": "co2"}, "Did you mean 'co2_kg'?"),
        ({"metric": "missed_trains"}, "no such metric"),
        ({"samples": 100}, "power of two"),
        ({"searches": 1}, "from 2"),
        ({"days": 1}, "at least 2"),
    ],
)
def test_refusals(hamlet, hamlet_plan, options, words):
    with pytest.raises(wastetwin.InputError) as caught:
        wastetwin.sensitivity(hamlet, hamlet_plan, **options)
    assert words in str(caught.value)


def test_faults_come_together(hamlet):
    with pytest.raises(wastetwin.InputError) as caught:
        wastetwin.sensitivity(hamlet, factors=["a", "b"], sweeps={"c": [1]}, metric="d")
    assert [fault.where for fault in caught.value.faults] == ["a", "b", "c", "d"]


def test_values_that_fail_only_together_are_named(hamlet, hamlet_plan):
    rest = {"earliest": "09:00", "latest": "09:30", "duration_min": 5}
    factors = {
        "shifts.morning.breaks.1.earliest": ("08:30", "09:30"),
        "shifts.morning.breaks.1.latest": ("09:00", "10:00"),
    }
    town = with_overrides(hamlet, {"shifts.morning.breaks": [rest]})
    with pytest.raises(wastetwin.InputError, match=r"With shifts.*earliest = .*Narrow the ranges"):
        wastetwin.sensitivity(town, hamlet_plan, factors=factors, parts="morris", days=2)
