"""Hours, breaks, traffic and volume, worked out by hand for the checker and the twin alike."""

from dataclasses import replace

import pytest

from tests.support import plan_of, route
from tests.twin.roadside import as_planned, broken, drive, has, path, roadside, spans, stop, tip
from wastetwin.scenarios.model.traffic import speed_profile
from wastetwin.twin.days import calm_day
from wastetwin.twin.replay import replay_day


def slowed(town, *visits, by):
    day = replace(calm_day(town), travel_factor=lambda key, repeat: by)
    return replay_day(town, plan_of(route(*visits)), day)


def test_a_vehicle_waits_for_the_facility_to_open():
    town = roadside([stop("a", 4, 50)], facilities={"tip": tip(10, opens="08:30", unload_min=5)})
    replay = as_planned(town, route("a", "tip"), wait_min=20, crew_min=45)
    assert spans(replay, "unload") == [(510, 515)]


def test_those_who_wait_for_the_opening_keep_their_order_of_arrival():
    site = tip(10, opens="09:00", unload_min=5, bays=1)
    town = roadside([stop("a", 4, 50, service_min=9), stop("b", 4, 60)], facilities={"tip": site})
    plan = plan_of(route("a", "tip"), route("b", "tip", number=2))
    replay = replay_day(town, plan, calm_day(town))
    assert replay.events.query("kind == 'unload'").kg.tolist() == [60, 50]
    assert has(replay, wait_min=41 + 50, queue_min=5)


@pytest.mark.parametrize(("closes", "rules"), [("08:10", set()), ("08:09", {"hours"})])
def test_a_plan_may_arrive_until_closing(closes, rules):
    town = roadside([stop("a", 4, 50)], facilities={"tip": tip(10, closes=closes, unload_min=5)})
    assert broken(town, route("a", "tip")) == rules


def test_a_night_shift_reads_the_hours_of_the_next_morning():
    shifts = {"morning": {"start": "23:50", "end": "04:00"}}
    site = tip(10, opens="01:00", closes="03:00")
    town = roadside([stop("a", 4, 50)], shifts=shifts, facilities={"tip": site})
    as_planned(town, route("a", "tip"), wait_min=60)


def test_a_heavy_stop_changes_its_tip_when_the_nearest_closes():
    sites = {"near": tip(6, closes="08:08"), "far": tip(10)}
    town = roadside([stop("a", 4, 250)], facilities=sites)
    replay = as_planned(town, route("a", "far"), km=4 + 4 + 12 + 6 + 10, forced_unloads=2)
    assert path(replay) == "a near a far a far yard"


def test_a_late_crew_goes_to_a_facility_that_is_still_open():
    sites = {"near": tip(6, closes="08:08"), "far": tip(10)}
    town = roadside([stop("a", 4, 50)], facilities=sites)
    assert path(slowed(town, "a", "near", by=1.5)) == "a near yard"  # 08:06, so it sets off in time
    assert path(slowed(town, "a", "near", by=1.6)) == "a far yard"


def test_the_way_home_counts_the_wait_for_an_opening():
    sites = {"near": tip(5, opens="08:30"), "far": tip(10)}
    stops = [stop("a", 4, 50), stop("b", 4, 50, service_min=500)]
    assert path(drive(roadside(stops, facilities=sites), "a", "b", "near")) == "a far yard"


def test_a_crew_does_not_collect_what_it_could_not_tip_by_closing():
    town = roadside(
        [stop("a", 4, 50), stop("b", 5, 20, service_min=3)],
        facilities={"tip": tip(10, closes="08:12")},
    )
    replay = drive(town, "a", "b", "tip")
    assert (path(replay), has(replay, unserved_kg=20, stranded_kg=0)) == ("a tip yard", True)


def test_a_load_that_no_facility_takes_comes_home_and_counts_as_left():
    streams = {"mixed": {"unserved_cost_per_t": 1000, "processing_cost_per_t": 100}}
    town = roadside(
        [stop("a", 4, 50)], streams=streams, facilities={"tip": tip(10, closes="08:12")}
    )
    replay = slowed(town, "a", "tip", by=2)
    assert path(replay) == "a yard"
    assert has(
        replay, stranded_kg=50, unserved_kg=50, unserved_stops=1, collected_kg=0, cost=8 + 50
    )


def with_breaks(stops, *breaks, end="12:00", **tables):
    keys = ("earliest", "latest", "duration_min")
    listed = [dict(zip(keys, rest, strict=True)) for rest in breaks]
    return roadside(
        stops, shifts={"morning": {"start": "08:00", "end": end, "breaks": listed}}, **tables
    )


# With no break: at a from 08:04 to 08:34, at the tip at 08:40, and home at 08:50.
@pytest.mark.parametrize(
    ("breaks", "taken", "wait_min"),
    [
        ([("08:30", "08:50", 15)], [], 0),  # home by then
        ([("08:30", "08:49", 15)], [(520, 535)], 0),  # as late as it can
        ([("08:20", "08:30", 15)], [(500, 515)], 16),  # the call would outlast the window
        ([("08:00", "08:03", 5), ("08:05", "08:08", 5)], [(480, 485), (485, 490)], 0),
    ],
)
def test_when_breaks_are_taken(breaks, taken, wait_min):
    town = with_breaks([stop("a", 4, 50, service_min=30)], *breaks)
    break_min = sum(end - start for start, end in taken)
    by_hand = {"break_min": break_min, "wait_min": wait_min, "crew_min": 50 + break_min + wait_min}
    assert spans(as_planned(town, route("a", "tip"), **by_hand), "break") == taken


def test_a_route_that_leaves_after_a_break_skips_it():
    town = with_breaks([stop("a", 4, 50)], ("08:30", "09:00", 15))
    as_planned(town, route("a", "tip", start="09:01"), break_min=0, crew_min=20)


def test_a_break_that_fits_in_a_wait_costs_no_time():
    stops = [stop("a", 4, 50, earliest="09:00")]
    town = with_breaks(stops, ("08:30", "11:00", 30), rules={"windows": "hard"})
    as_planned(town, route("a", "tip"), break_min=30, wait_min=26, crew_min=76)


def test_lateness_counts_from_the_end_of_a_break():
    town = with_breaks([stop("a", 4, 50, service_min=30, latest="08:10")], ("08:00", "08:20", 15))
    as_planned(town, route("a", "tip"), late_min=9)


def test_a_crew_allows_for_its_break_before_it_takes_on_a_stop():
    town = with_breaks([stop("a", 4, 50, service_min=30)], ("08:00", "08:20", 15), end="09:00")
    assert broken(town, route("a", "tip")) == {"shift"}
    assert has(drive(town, "a", "tip"), unserved_kg=50, km=0, break_min=0)


def test_an_overdue_break_is_taken_before_the_next_step():
    town = with_breaks([stop("a", 4, 50)], ("08:00", "08:06", 15))
    assert spans(slowed(town, "a", "tip", by=2), "break") == [(488, 503)]


def period(start, end, speed_factor):
    return {"start": start, "end": end, "speed_factor": speed_factor}


def test_a_leg_slows_down_for_as_long_as_the_rush_lasts():
    town = roadside([stop("a", 10, 50)], traffic={"rush": period("08:04", "08:10", 0.5)})
    replay = as_planned(town, route("a", "tip"), crew_min=4 + 6 + 3 + 10, km=20)
    assert spans(replay, "drive")[0] == (480, 493)
    assert spans(slowed(town, "a", "tip", by=0.5), "drive")[0] == (480, 486)


def test_traffic_does_not_slow_a_crew_on_foot():
    jam = {"jam": period("00:00", "24:00", 0.5)}
    as_planned(roadside([stop("a", 4, 50)], traffic=jam), route("a", "tip"), crew_min=40)
    walking = roadside([stop("a", 4, 50)], truck={"network": "foot"}, traffic=jam)
    as_planned(walking, route("a", "tip"), crew_min=20)


def test_periods_repeat_daily_run_over_midnight_and_multiply():
    traffic = {"night": period("22:00", "06:00", 2), "works": period("05:00", "07:00", 0.25)}
    starts_min, factors = speed_profile(roadside([stop("a", 4, 50)], traffic=traffic).settings)
    assert starts_min[:6].tolist() == [0, 300, 360, 420, 1320, 1740]
    assert factors[:6].tolist() == [2, 0.5, 0.25, 1, 2, 0.5]


def bulky(stops, **tables):
    """The truck takes 100 kg or 1 m3, which is 50 kg of mixed waste."""
    streams = {"mixed": {"density_kg_per_m3": 50}, "glass": {"density_kg_per_m3": 400}}
    return roadside(stops, truck={"capacity_m3": 0.25, "compaction": 4}, streams=streams, **tables)


@pytest.mark.parametrize(
    ("mixed_kg", "glass_kg", "rules"),
    [(40, 60, set()), (45, 40, set()), (45, 41, {"capacity"}), (10, 91, {"capacity"})],
)
def test_a_load_must_fit_by_weight_and_by_volume(mixed_kg, glass_kg, rules):
    town = bulky([stop("a", 2, mixed_kg), stop("b", 4, glass_kg, stream="glass")])
    assert broken(town, route("a", "b", "tip")) == rules


def test_a_stop_that_is_too_bulky_for_one_load_takes_several():
    town = bulky([stop("g", 2, 40, stream="glass"), stop("a", 4, 90)])
    replay = as_planned(town, route("g", "a", "tip"), forced_unloads=1, km=4 + 12 + 6 + 10)
    assert replay.events.query("kind == 'collect'").kg.tolist() == pytest.approx([40, 45, 45])


def test_the_best_rule_sees_a_full_volume_coming():
    town = bulky([stop("a", 9, 30), stop("b", 4, 30)], rules={"unloading": "best"})
    assert path(drive(town, "a", "b", "tip")) == "a tip b tip yard"


def test_a_planned_tip_must_accept_its_whole_trip_though_an_overflow_comes_between():
    sites = {"all": tip(5), "tip": tip(10, accepts=["mixed"])}
    town = roadside([stop("g", 2, 10, stream="glass"), stop("a", 4, 150)], facilities=sites)
    assert broken(town, route("g", "a", "tip")) == {"unload"}
