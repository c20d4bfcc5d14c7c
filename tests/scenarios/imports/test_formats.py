"""Tiny instances, priced by hand, and what is said of damaged ones."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wastetwin
from tests.support import plan_of, route
from wastetwin.cli import main
from wastetwin.scenarios.imports.formats import import_files

CORDEAU = """2 1 2 2
30 10
12 8
1 3 4 2 5 1 2 1 2
2 -3 4 1 5 1 2 1 2
3 0 0 0 0 0 0
4 0 8 0 0 0 0
"""
VRPLIB = """NAME : tiny-n3-k2
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 1 1
3 2 3
DEMAND_SECTION
1 0
2 4
3 5
DEPOT_SECTION
1
-1
EOF
"""
SOLOMON = """tiny

VEHICLE
NUMBER CAPACITY
2 10

CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME
0 0 0 0 0 4000 0
1 1 1 4 3000 3010 10
2 2 3 5 0 1500 10
"""
KIM = """10 // capacity
15 // per day
500 // stops
3600 // lunch
40 // speed
Stop_ID X Y Early Late Service Load Type
0 0 0 400 1500 0 9999 0
1 5280 0 0 2400 600 9999 2
7 5280 10560 0775 2400 30 8 1
9 0 5280 0 2400 30 8 1
"""
PRODHON = """2
2

0 0
3 3

1 1
2 3

10

8
20

4
5

700
900

50

0
"""
PRP = """2

6000 3000

20 90

0 36000 50000
40000 0 18000
72000 20000 0

0 Depot 0 0 14400 0
1 Upper Town 2000 3600 4000 600
2 Lower_Town 500 0 9000 300
"""
SAMPLES = {"cordeau": CORDEAU, "vrplib": VRPLIB, "vrpsd": VRPLIB, "solomon": SOLOMON, "kim": KIM}
SAMPLES |= {"prodhon": PRODHON, "prp": PRP}


@pytest.fixture
def from_text(imported, tmp_path):
    def run(format_name, text):
        (tmp_path / "instance.txt").write_text(text)
        return imported(format_name, tmp_path / "instance.txt")

    return run


def checked(scenario, depot, *tours, vehicle="vehicle"):
    crew = {"shift": "day", "depot": depot, "vehicle": vehicle}
    routes = (route(*tour.split(), number=k, **crew) for k, tour in enumerate(tours, start=1))
    return wastetwin.check(scenario, plan_of(*routes))


def broken(result):
    return {violation.partition(":")[0] for violation in result.violations} - {"unserved"}


def test_cordeau_depots_keep_their_own_limits(from_text):
    scenario = from_text("cordeau", CORDEAU)
    both = checked(scenario, "3", "1 2", vehicle="type1")
    assert (both.metrics["cost"], both.violations) == (5 + 6 + 5, [])
    assert broken(checked(scenario, "3", "1", "2", vehicle="type1")) == {"fleet"}
    assert broken(checked(scenario, "4", "1", vehicle="type2")) == set()  # 5 + 2 + 5 minutes
    assert broken(checked(scenario, "4", "1 2", vehicle="type2")) == {"capacity", "limit"}


def test_prodhon_pays_for_the_depots_and_routes_that_it_uses(from_text):
    scenario = from_text("prodhon", PRODHON)
    together = checked(scenario, "d2", "1 2")
    assert together.feasible
    assert together.metrics["cost"] == pytest.approx(900 + 50 + 283 + 224 + 100)
    apart = checked(scenario, "d1", "1", "2")
    assert apart.metrics["cost"] == pytest.approx(700 + 2 * (50 + 142 + 361))
    assert broken(apart) == {"siting"}  # 9 kg, where d1 holds 8
    real = checked(from_text("prodhon", PRODHON.replace("50\n\n0", "50\n\n1")), "d2", "1 2")
    assert real.metrics["cost"] == pytest.approx(900 + 50 + 8**0.5 + 5**0.5 + 1)


def prp_litres(metres, m_per_s, load_kg):
    """The benchmark's own formula."""
    force = (6000 + load_kg) * 9.81 * 0.01 + 0.5 * 0.7 * 1.2041 * 3.912 * m_per_s**2
    return (0.2 * 33 * 5 / m_per_s + force / (1000 * 0.4 * 0.9)) * metres / (44 * 737)


def test_a_mirrored_prp_route_costs_what_the_delivery_does(from_text):
    """The van is at 1 after 1,800 s, waits until 3,600, is at 2 by 6,000 and home by 9,900."""
    scenario = from_text("prp", PRP)
    speeds = (("0", "2", 72.0), ("2", "1", 36.0), ("1", "yard", 72.0))
    crew = {"shift": "day", "depot": "0", "vehicle": "vehicle", "speeds_kmh": speeds}

    def leaving_at(start):
        return wastetwin.check(scenario, plan_of(route("2", "1", "yard", start=start, **crew)))

    litres = prp_litres(36000, 20, 2500) + prp_litres(18000, 10, 500) + prp_litres(72000, 20, 0)
    in_time = leaving_at("01:15")  # 14,400 - 9,900 s
    assert in_time.feasible
    assert in_time.metrics["cost"] == pytest.approx(1.4 * litres + 8 * 9900 / 3600)
    assert broken(leaving_at("01:15:01")) == {"window"}  # the delivery to 1 would be early


@pytest.mark.parametrize(
    ("format_name", "old", "new", "cost"),
    [
        ("vrplib", "", "", 1 + 2 + 4),
        ("vrplib", "EUC_2D", "CEIL_2D", 2 + 3 + 4),
        ("vrplib", "EUC_2D", "FLOOR_2D", 1 + 2 + 3),
        ("vrplib", "1 0 0\n2 1 1\n", "2 1 1\n1 0 0\n", 1 + 2 + 4),
        ("vrpsd", "", "", 2**0.5 + 5**0.5 + 13**0.5),
    ],
)
def test_how_a_leg_is_rounded(from_text, format_name, old, new, cost):
    scenario = from_text(format_name, VRPLIB.replace(old, new))
    assert checked(scenario, "1", "2 3").metrics["cost"] == pytest.approx(cost)


@pytest.mark.parametrize(
    ("layout", "values", "cost"),
    [
        ("FULL_MATRIX", "0 1 10 100\n1000 0 2 20 200 2000\n0 3 4 40 400 0", 1 + 2 + 3 + 4),
        ("LOWER_ROW", "1 10 2 4 20 3", 10),
        ("UPPER_COL", "1 10 2 4 20 3", 10),
        ("UPPER_ROW", "1 10 4 2 20 3", 10),
        ("LOWER_COL", "1 10 4 2 20 3", 10),
        ("LOWER_DIAG_ROW", "0 1 0 10 2 0 4 20 3 0", 10),
        ("UPPER_DIAG_ROW", "0 1 10 4 0 2 20 0 3 0", 10),
    ],
)
def test_explicit_distances(from_text, layout, values, cost):
    text = (
        "TYPE: CVRP\nDIMENSION: 4\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{values}\n"
        "DEMAND_SECTION\n1 0\n2 1\n3 1\n4 1\nDEPOT_SECTION\n1\n"
    )
    assert checked(from_text("vrplib", text), "1", "2 3 4").metrics["cost"] == cost


def test_a_distance_limit_counts_the_service_of_customers(from_text):
    for limit, rules in ((13, set()), (12, {"shift"})):  # 7 on the road, and 3 at each stop
        text = VRPLIB.replace("CAPACITY", f"DISTANCE: {limit}\nSERVICE_TIME: 3\nCAPACITY")
        assert broken(checked(from_text("vrplib", text), "1", "2 3")) == rules


def test_vrpsd_has_the_fleet_of_its_name(from_text):
    scenario = from_text("vrpsd", VRPLIB.replace("-k2", "-k1"))
    assert broken(checked(scenario, "1", "2", "3")) == {"fleet"}
    assert (
        broken(checked(from_text("vrplib", VRPLIB.replace("-k2", "-k1")), "1", "2", "3")) == set()
    )


def test_windows_reach_beyond_a_day(from_text):
    scenario = from_text("solomon", SOLOMON)
    in_time = checked(scenario, "0", "2 1")
    assert in_time.feasible
    assert in_time.metrics["cost"] == pytest.approx(3.6 + 2.2 + 1.4)
    assert in_time.metrics["crew_min"] == pytest.approx(3000 + 10 + 1.4)
    assert broken(checked(scenario, "0", "1 2")) == {"window"}


def test_kim_counts_miles_and_limits_the_daily_load(from_text):
    scenario = from_text("kim", KIM)
    apart = checked(scenario, "0", "7 1", "9 1")
    assert apart.feasible
    assert apart.metrics["cost"] == pytest.approx((3 + 2 + 1) + (1 + 2 + 1))
    assert apart.metrics["wait_min"] == pytest.approx((8 * 60 + 15) - (4 * 60 + 3 * 1.5))
    assert broken(checked(scenario, "0", "9 1 7 1")) == {"limit"}


@pytest.mark.parametrize(
    ("format_name", "old", "new", "words"),
    [
        ("cordeau", "2 1 2 2", "6 1 2 2", "line 1: the problem is of type 6"),
        ("cordeau", "4 0 8 0 0 0 0", "", "take 6 lines, but 5 follow"),
        ("cordeau", "1 3 4 2 5", "1 3,5 4 2 nan", "(?s)line 4: x is '3,5'.*demand is 'nan'"),
        ("cordeau", "2 -3", "1 -3", "line 5: the id 1 is also on line 4"),
        ("vrplib", "CVRP", "PDPTW", "TYPE 'PDPTW' is not supported"),
        ("vrplib", "CVRP", "VRPTW", "no TIME_WINDOW_SECTION"),
        ("vrplib", "EUC_2D", "GEO", "'GEO' is not supported"),
        ("vrplib", "EOF", "PRIZE_SECTION\n1 0", "PRIZE_SECTION is not supported"),
        ("vrplib", "3 2 3\n", "", "NODE_COORD_SECTION has 2 rows, not 3"),
        ("vrplib", "3 5", "2 5", "DEMAND_SECTION has no row for 3"),
        ("vrplib", "3 5", "3 11", "line 13: the demand of 3, 11, fits no vehicle"),
        ("vrplib", "1\n-1", "2\n-1", "depot 2 has a demand"),
        ("vrplib", "1\n-1", "1\n2\n-1", "no VEHICLES_DEPOT_SECTION"),
        ("vrpsd", "-k2", "", "the number of routes is not given"),
        ("solomon", "3000 3010", "3010 3000", "line 10: the window of 1 ends before it begins"),
        ("solomon", "3000 3010", "5000 5010", "outside the depot's hours"),
        ("solomon", "1500 10", "1500", "line 11: expected id, x, y"),
        ("kim", "9999 2", "9999 3", "line 8: the type is 3"),
        ("kim", "40 //", "0 //", "line 5: speed is 0"),
        ("prodhon", "700\n", "", "take 19 numbers, but the file has 18"),
        ("prodhon", "50\n\n0", "50\n\n2", "line 23: the last number is 2"),
        ("prodhon", "8\n20", "4\n4", "(?s)all depots hold 8.*line 16: .* fits no depot"),
        ("prp", "20 90", "90 20", "line 5: the speeds are 90 and 20"),
        ("prp", "0 18000", "0", "line 8: expected 3 distances, but it has 2"),
        ("prp", "3600 4000", "4000 3600", "the window of 1 ends before it begins"),
        ("kimm", "", "", "Did you mean 'kim'"),
    ],
)
def test_a_fault_is_named(from_text, format_name, old, new, words):
    with pytest.raises(wastetwin.InputError, match=words):
        from_text(format_name, SAMPLES.get(format_name, KIM).replace(old, new))


@pytest.mark.parametrize("format_name", SAMPLES)
def test_a_file_of_another_format_is_refused(from_text, format_name):
    for text in set(SAMPLES.values()) - {SAMPLES[format_name]}:
        with pytest.raises(wastetwin.InputError):
            from_text(format_name, text)


@settings(max_examples=200)
@given(st.sampled_from(list(SAMPLES)), st.data())
def test_a_damaged_file_is_refused_or_gives_a_valid_scenario(tmp_path, format_name, data):
    lines = [line.split() for line in SAMPLES[format_name].splitlines() if line]
    words = data.draw(st.sampled_from(lines))
    junk = ("", "0", "-1", "2", "0.5", "1e-12", "1e10", "1e99", "nan", "x", "²", "\n", "\nEOF\n")
    words[data.draw(st.integers(0, len(words) - 1))] = data.draw(st.sampled_from(junk))
    file = tmp_path / "instance.txt"
    file.write_text("\n".join(map(" ".join, lines)), encoding="utf-8")
    try:
        draft = import_files(format_name, file)
    except wastetwin.InputError as error:
        assert {fault.file for fault in error.faults} == {str(file)}
        return
    for name, content in draft.files.items():
        (tmp_path / name).write_bytes(content)
    assert len(wastetwin.load_scenario(tmp_path).stops) > 0


def test_the_command_writes_nothing_when_it_refuses(tmp_path, capfd):
    file, folder = tmp_path / "tiny.vrp", tmp_path / "tiny"
    file.write_text(VRPLIB)
    assert main(["import", "cordeau", str(file), str(folder)]) == 2
    assert "line 1" in capfd.readouterr().err
    assert not folder.exists()
    assert main(["import", "vrplib", str(file), str(folder)]) == 0
    assert wastetwin.load_scenario(folder).stops.ids == ("2", "3")


def test_the_command_shows_its_warnings_as_the_others_do(tmp_path, capfd):
    (file := tmp_path / "tiny.txt").write_text(KIM)
    assert main(["import", "kim", str(file), str(tmp_path / "tiny")]) == 0
    assert f"Warning: {file}, line 9: the time 0775" in capfd.readouterr().err


@pytest.mark.parametrize("format_name", ["prodhon", "prp"])
def test_the_search_solves_an_import(from_text, format_name):
    """Only d2 holds both customers. One van serves both towns, as in the mirrored route above."""
    found = wastetwin.plan(from_text(format_name, SAMPLES[format_name]), iterations=100)
    litres = prp_litres(36000, 20, 2500) + prp_litres(18000, 10, 500) + prp_litres(72000, 20, 0)
    by_hand = {"prodhon": 900 + 50 + 283 + 224 + 100, "prp": 1.4 * litres + 8 * 9900 / 3600}
    assert found.feasible and not found.metrics["unserved_stops"]
    assert found.metrics["cost"] <= by_hand[format_name] + 1e-6
