import pytest

from tests.random_towns import town_from
from tests.twin.roadside import roadside, stop, tip
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.model.demand import neighbourhoods
from wastetwin.scenarios.read.scenario_file import with_overrides


@pytest.fixture(scope="module")
def town():
    return roadside(
        [stop("a", 0, 10, neighbourhood="harbour"), stop("b", 3, 20, y=4), stop("c", 9, 30)],
        facilities={"tip": tip(10), "spare": tip(1)},
    )


def rest(earliest, latest):
    return {"earliest": earliest, "latest": latest, "duration_min": 10}


def period(start, end):
    return {"start": start, "end": end, "speed_factor": 0.5}


def test_a_factor_and_surges_multiply_and_do_not_compound(town):
    surges = {
        "fair": {"factor": 3, "neighbourhood": "harbour"},
        "match": {"factor": 2, "x": 0, "y": 0, "radius_km": 5},
    }
    grown = with_overrides(town, {"demand.factor": 1.5, "demand.surges": surges})
    assert grown.stops.kg.tolist() == [90, 60, 45]
    assert with_overrides(grown, {"demand.factor": 0}).stops.kg.tolist() == [0, 0, 0]
    assert with_overrides(grown, {"demand": {"factor": 2}}).stops.kg.tolist() == [20, 40, 60]
    assert with_overrides(grown, {"name": "Other"}).stops is grown.stops
    assert grown.travel is town.travel


def test_surges_and_cells_are_measured_in_kilometres_on_the_globe():
    """At 60 degrees north, a hundredth of a degree is 0.556 km east and 1.112 km north."""
    positions = [(0.001, 60), (0.011, 60), (0.001, 60.01)]
    town = town_from(
        {
            "travel": {"kind": "globe"},
            "shifts": {"day": {"start": "08:00", "end": "12:00"}},
            "vehicles": {"truck": {"capacity_kg": 100, "speed_kmh": 30}},
            "depots": {"yard": {"lon": 0, "lat": 60}},
            "demand": {
                "surges": {"fair": {"factor": 2, "lon": 0.001, "lat": 60, "radius_km": 0.6}}
            },
        },
        [{"id": k, "lon": lon, "lat": lat, "kg": 1} for k, (lon, lat) in enumerate(positions)],
    )
    assert town.stops.kg.tolist() == [2, 2, 1]
    assert neighbourhoods(town.stops, 1) == ["cell 0 6671", "cell 0 6671", "cell 0 6672"]


def test_a_night_shift_reads_its_breaks_across_midnight(town):
    breaks = [rest("23:45", "00:15"), rest("03:30", "05:00")]
    night = {"start": "22:00", "end": "04:00", "breaks": breaks}
    shift = with_overrides(town, {"shifts.morning": night}).settings.shifts["morning"]
    assert shift.due_breaks == ((1425, 1455, 10), (1650, 1740, 10))


@pytest.mark.parametrize(
    ("key", "value", "told"),
    [
        ("shifts.morning.breaks", [rest("11:00", "10:00")], "before its earliest"),
        ("shifts.morning.breaks", [rest("11:00", "11:30"), rest("09:00", "09:30")], "out of order"),
        ("shifts.morning.breaks", [rest("09:00", "10:00") | {"duration": 5}], "'duration_min'?"),
        ("traffic.rush", period("08:00", "08:00"), "no length"),
        ("traffic.rush", period("08:00", "09:00+1"), "repeats daily"),
        ("facilities.tip", tip(10, opens="08:00", closes="08:00"), "closes as it opens"),
        ("facilities.tip.service_min", 5, "Add transfer = true"),
        ("facilities.tip.transfer", "yes", "true or false"),
        (
            "facilities",
            {"tip": tip(1, transfer=True), "spare": tip(2, transfer=True)},
            "A transfer point does not count",
        ),
        ("vehicles.truck.capacity_m3", 5, "streams.mixed.density_kg_per_m3"),
        ("demand.surges.fair", {"factor": 2}, "which stops it covers"),
        ("demand.surges.fair", {"factor": 2, "neighbourhood": "harbor"}, "'harbour'?"),
        ("demand.surges.fair", {"factor": 2, "lon": 0, "lat": 0, "radius_km": 1}, "Give x and y"),
        ("uncertainty.weekday_factors.monday", 1.2, "monday: unknown key. Use one of 'mon'"),
        ("uncertainty.first_date", "31/01/2025", "not a date"),
        ("disruptions.closed", ["tips"], "'tip'?"),
        ("disruptions.missing", [{"depot": "yard", "vehicle": "truk"}], "'truck'?"),
        ("disruptions.missing", [{"depot": "yard", "vehicle": "truck", "number": 10}], "has 9"),
    ],
)
def test_faults(town, key, value, told):
    with pytest.raises(InputError) as refusal:
        with_overrides(town, {key: value})
    assert told in str(refusal.value)


@pytest.mark.parametrize(
    ("key", "value", "told"),
    [
        ("shifts.morning.breaks", [rest("13:00", "14:00")], "outside that shift"),
        ("demand.surges.fair", {"factor": 2, "x": 50, "y": 0, "radius_km": 1}, "covers no stop"),
        ("facilities.spare.transfer", True, "No vehicle goes on foot"),
        ("uncertainty.weekday_factors.mon", 8, "average 2.00"),
    ],
)
def test_warnings(town, key, value, told):
    assert [told in text for text in with_overrides(town, {key: value}).warnings] == [True]
