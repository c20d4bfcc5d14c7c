"""The recyclables study's rules by hand, and its energy model against its formulas and figures."""

import tomllib

import numpy as np
import pytest

import wastetwin
from tests.random_towns import town_from
from tests.support import plan_of, route, subset
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.generate.kinds import generate_files
from wastetwin.scenarios.read.overrides import overridden
from wastetwin.scenarios.read.scenario_file import load_scenario, with_overrides

STUDY = tomllib.loads(generate_files("recyclables", 1).files["scenario.toml"].decode())
CAPACITY_KG = {"glass": 4500, "paper": 3400, "plastic": 600}
TWO_SITES = [
    {"id": "a", "x": 10, "kg": 900, "bins": 3},
    {"id": "b", "x": 20, "kg": 600, "bins": 1},
]


def valley(stops=TWO_SITES, overrides=None, stream="glass"):
    """The study's vehicles and times for one day, at a yard 40 km from the sorting station."""
    fleet = {"fleet": dict.fromkeys(CAPACITY_KG, 1), "unload_min": 15}
    document = {key: STUDY[key] for key in ("bins", "shifts", "vehicles", "outbound")} | {
        "travel": {"kind": "plane"},
        "streams": {name: {} for name in CAPACITY_KG},
        "depots": {"yard": {"x": 0, "y": 0, **fleet}, "station": {"x": 40, "y": 0, **fleet}},
    }
    stops = [{"y": 0, "stream": stream, **stop} for stop in stops]
    return town_from(overridden(document, overrides or {}), stops)


def one_route(town, depot="yard", stream="glass"):
    return plan_of(route(*town.stops.ids, shift="day", depot=depot, vehicle=stream))


def metrics_of(town, **terms):
    verdict = check_plan(town, one_route(town, **terms))
    assert verdict.violations == ()
    return verdict.metrics


def test_a_route_by_hand():
    town = valley(overrides={"outbound.handling_min": 20, "outbound.cost_per_hour": 30})
    by_hand = {
        "km": 40 + 4 * 0.65,
        "drive_min": 40 + 4 * 1.3,
        "crew_min": 40 + 4 * (7 + 1.3) + 15,
        "outbound_km": 80 / 8,  # 1,500 kg are an eighth of a truck
        "outbound_min": (80 + 20) / 8,
        "cost_outbound": 10 * 0.7 + 12.5 / 2,
        "cost": 42.6 * 0.7 + 13.25,
    }
    assert subset(metrics_of(town), by_hand) == pytest.approx(by_hand)


def test_what_reaches_the_station_goes_no_further():
    metrics = metrics_of(valley(overrides={"outbound.handling_min": 20}), depot="station")
    assert [metrics[name] for name in metrics if "outbound" in name] == [0] * 5


def test_each_stream_of_a_stop_fills_its_own_trucks():
    town = valley(overrides={"vehicles.glass.streams": ["glass", "paper"]})
    mixed = town_from(
        town.document, [{"id": "a", "x": 1, "y": 0, "glass_kg": 3000, "paper_kg": 1000}]
    )
    assert metrics_of(mixed)["outbound_km"] == pytest.approx(80 * (1 / 4 + 1 / 4))


def test_unloading_must_end_within_the_shift():
    """The truck is at the yard after 73.2 minutes, and empty after 88.2."""
    for end, rules in (("09:28", ["shift"]), ("09:29", [])):
        town = valley(overrides={"shifts.day.end": end})
        assert [it.rule for it in check_plan(town, one_route(town)).violations] == rules


def test_changes_to_the_bins_do_not_compound():
    town = valley([{"id": "a", "x": 1, "kg": 9, "bins": 2, "service_min": 4}])
    for empty_min in (1, 3):
        town = with_overrides(town, {"bins.empty_min": empty_min})
    assert town.stops.service_min == pytest.approx([4 + 2 * (3 + 1.3)])


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
def test_a_heavy_day_by_hand(engine, tmp_path):
    """At a, 6,000 kg send the truck to the yard and back, and it passes those bins again."""
    (tmp_path / "day.csv").write_text("id,kg\na,6000\nb,0\n")
    town = valley()
    day = wastetwin.replay(town, one_route(town), actual=tmp_path / "day.csv", engine=engine)
    by_hand = {"km": 60 + 7 * 0.65, "crew_min": 60 + 7 * 8.3 + 2 * 15, "outbound_km": 40}
    assert subset(day.metrics, by_hand) == pytest.approx(by_hand)


def study_kj_per_m(kerb_kg, litres, drag, area_m2, m_per_s, load_kg, slope=0.0):
    """Its equations 20 and 21."""
    alpha = 9.81 * (np.sin(np.radians(slope)) + 0.01 * np.cos(np.radians(slope)))
    work_j = alpha * (kerb_kg + load_kg) + 0.5 * drag * area_m2 * 1.204 * m_per_s**2
    return 0.2 * (100 / 3) * litres / m_per_s + work_j / (0.45 * 0.4 * 1000)


@pytest.mark.parametrize("slope", [0, 2])
def test_energy_follows_the_equations_bin_by_bin(slope):
    def inbound_kj(metres, m_per_min, load_kg):
        return metres * study_kj_per_m(8000, 9, 0.77, 6.5, m_per_min / 60, load_kg, slope)

    between = [(10_000, 0), (10_000, 900), (20_000, 1500)]
    kj = sum(inbound_kj(metres, 1000, kg) for metres, kg in between)
    kj += sum(inbound_kj(650, 500, kg) for kg in (300, 600, 900, 1500))
    trip = (study_kj_per_m(14_000, 11.7, 0.86, 8, 1000 / 60, kg, slope) for kg in (12_000, 0))
    outbound_kj = 40_000 * sum(trip) / 8
    sloping = {f"{truck}.fuel.slope_degrees": slope for truck in ("vehicles.glass", "outbound")}
    by_formula = {
        "fuel_kwh": (kj + outbound_kj) / 3600,
        "outbound_fuel_kwh": outbound_kj / 3600,
        "co2_kg": (kj + outbound_kj) / (43.2 * 850) * 2.672,
        "outbound_co2_kg": outbound_kj / (43.2 * 850) * 2.672,
    }
    found = metrics_of(valley(overrides=sloping))
    assert subset(found, by_formula) == pytest.approx(by_formula, rel=1e-6)


@pytest.mark.parametrize(
    ("kwh", "co2_kg"),
    [(2486, 651), (15_830 + 58_757 + 34_489, 28_574), (14_429 + 45_411 + 31_859, 24_022)],
)
def test_kwh_give_the_co2_that_the_study_prints(kwh, co2_kg):
    """Its figure 8, and its scenarios A2 and B2."""
    metrics = metrics_of(valley())
    assert kwh * metrics["co2_kg"] / metrics["fuel_kwh"] == pytest.approx(co2_kg, rel=1e-3)


@pytest.mark.parametrize(
    ("stream", "load_kg", "kwh", "km"),
    [("glass", 4500, 4958, 1305), ("paper", 3400, 14_432, 3847), ("plastic", 600, 11_652, 3285)],
)
def test_a_round_that_ends_full_burns_what_the_study_prints(stream, load_kg, kwh, km):
    """Its table 8, at the depot that has no outbound trips."""
    town = valley([{"id": "a", "x": 0, "kg": load_kg, "bins": 8}], stream=stream)
    metrics = metrics_of(town, depot="station", stream=stream)
    assert metrics["fuel_kwh"] / metrics["km"] == pytest.approx(kwh / km, rel=0.02)


def test_the_outbound_co2_that_the_study_prints_lies_between_the_materials():
    def kg_per_km(stream):
        metrics = metrics_of(valley(TWO_SITES[1:], stream=stream), stream=stream)
        return metrics["outbound_co2_kg"] / metrics["outbound_km"]

    assert kg_per_km("plastic") < kg_per_km("paper") < 9611 / 6279 < kg_per_km("glass")


TIP = {"facilities.tip": {"x": 0, "y": 0}}


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"bins": {"spacing_m": 10}}, "Add speed_kmh"),
        ({"outbound.station": "staton"}, "Did you mean 'station'"),
        ({"outbound.capacity_kg": 0}, "less than a kilogram"),
        ({"outbound.capacity_kg": {"glass": 9000}}, "paper has none"),
        ({"outbound.capacity_kg.tins": 9000}, r"no \[streams.tins\]"),
        ({"depots.station.candidate": True}, "must be open"),
        (TIP, "outbound: loads are tipped at the facilities"),
        (TIP, "yard.unload_min: loads are tipped at the facilities"),
    ],
)
def test_what_cannot_work_is_refused(overrides, words):
    with pytest.raises(InputError, match=words):
        valley(overrides=overrides)


def test_a_depot_with_no_way_to_the_station_is_refused(tmp_path):
    (tmp_path / "km.csv").write_text("from,to,km\nyard,a,1\na,yard,1\nstation,yard,5\n")
    with pytest.raises(InputError, match="no way to it from yard"):
        valley(TWO_SITES[:1], {"travel": {"kind": "matrix", "file": str(tmp_path / "km.csv")}})


@pytest.mark.parametrize("seed", [0, 1])
def test_the_generated_case_has_the_shape_of_the_study(seed, tmp_path):
    wastetwin.generate("recyclables", tmp_path, seed=seed)
    town = load_scenario(tmp_path)
    stops, settings = town.stops, town.settings
    assert (len(set(stops.sites)), stops.bins.sum(), len(settings.depots)) == (230, 1622, 5)
    assert [it.frequency for it in settings.streams.values()] == [1, 4, 2]
    assert set(stops.depots) == set(settings.depots)
    assert len(set(zip(stops.sites, stops.depots, strict=True))) == 230
    assert (stops.kg <= np.array([*CAPACITY_KG.values()])[stops.stream]).all()
    assert town.warnings == ()
