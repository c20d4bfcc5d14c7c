import numpy as np
import pytest

from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.generate.kinds import generate_files
from wastetwin.scenarios.read.scenario_file import load_scenario


def load_town(folder, stops=None, seed=0):
    for name, content in generate_files("town", stops, seed).files.items():
        (folder / name).write_bytes(content)
    return load_scenario(folder)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return load_town(tmp_path_factory.mktemp("town"))


def test_the_built_in_town_has_all_its_parts(town):
    settings, stops = town.settings, town.stops
    assert (len(stops), town.warnings) == (400, ())
    assert len(settings.depots) == len(settings.facilities) == len(settings.haul.stations) == 2
    assert {line.kind for line in town.travel.backdrop()} == {"main", "street", "lane", "rail"}
    assert {label.split()[0] for label in np.array(stops.labels)[stops.latest > 0]} == {
        "School",
        "Market",
    }
    assert np.array_equal(
        town.due_in("evening"), stops.stream == list(settings.streams).index("street")
    )
    assert not settings.vehicles["handcart"].works("evening")


def test_the_day_needs_several_trips_a_truck(town):
    trucks = sum(depot.fleet["compactor"] for depot in town.settings.depots.values())
    load_kg = town.settings.vehicles["compactor"].capacity_kg
    assert town.stops.kg[town.open_to("compactor", "day")].sum() > 1.5 * trucks * load_kg


def test_one_way_streets_bind_trucks_only(town):
    places = np.flatnonzero(town.wide_enough_for("compactor"))[::8]
    for name, symmetric in (("compactor", False), ("handcart", True)):
        km = town.travel.table(town.settings.vehicles[name], places, places).km
        assert np.allclose(km, km.T, atol=1e-3) == symmetric


@pytest.mark.parametrize(("count", "seed"), [(1, 0), (2, 1), (7, 2), (33, 3), (151, 4)])
def test_any_size_has_that_many_stops_and_each_can_be_reached(tmp_path, count, seed):
    town = load_town(tmp_path, count, seed)
    assert (len(town.stops), town.warnings) == (count, ())
    served = np.zeros(count, dtype=bool)
    for shift, depot, name, _ in town.crews():
        vehicle, home = town.settings.vehicles[name], np.array([town.places.index[depot]])
        there = town.travel.legs(vehicle, home, np.arange(count)).km
        back = town.travel.legs(vehicle, np.arange(count), home).km
        served |= town.open_to(name, shift) & np.isfinite(there + back)
    assert served.all()


def test_the_seed_decides_the_town():
    first, again, other = (generate_files("town", 20, seed).files for seed in (3, 3, 4))
    assert first == again
    assert all(first[name] != other[name] for name in first)


@pytest.mark.parametrize(
    ("kind", "stops", "seed", "said"),
    [
        ("twon", 10, 0, "Did you mean 'town'"),
        ("town", 0, 0, "--stops"),
        ("town", 10**9, 0, "from 1 to 50,000"),
        ("town", 10, -1, "--seed"),
    ],
)
def test_a_silly_request_is_refused(kind, stops, seed, said):
    with pytest.raises(InputError, match=said):
        generate_files(kind, stops, seed)


def test_an_invented_map_credits_no_mappers(tmp_path):
    for name, content in generate_files("town", 5).files.items():
        (tmp_path / name).write_bytes(content)
    assert load_scenario(tmp_path).travel.credit == ""
