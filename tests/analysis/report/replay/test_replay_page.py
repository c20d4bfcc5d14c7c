"""`open_page` fails a test on any console message or request."""

import pytest

from tests.analysis.report.replay.days import HEAVY_KG, day_study, hamlet_day, mixed_day, page_of
from tests.analysis.report.studies import HOSTILE, haul_study, hostile_study
from tests.support import plan_of, route, write_scenario
from wastetwin.scenarios.model.clock import parse_clock, show_clock
from wastetwin.twin.days import calm_day

TRUCK = "truck 1 of yard, morning"


@pytest.fixture(scope="module")
def heavy():
    return page_of(hamlet_day(HEAVY_KG))


def go_to(page, clock):
    page.get_by_label("Time of day").fill(str(round(parse_clock(clock))))


def clock(page):
    return page.inner_text(".clock")


def row(page, name):
    """The load, if it shows one, and the status."""
    found = page.locator(".row").filter(has=page.get_by_text(name, exact=True))
    return found.locator(".load, small").all_text_contents()


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def position_km(page, label):
    """In Hamlet the yard is at (0, 0) and the tip at (3, 4)."""
    yard, tip = centre(page.locator(".site .depot")), centre(page.locator(".site .facility"))
    x, y = centre(page.locator(".markers").get_by_title(label))
    return 3 * (x - yard[0]) / (tip[0] - yard[0]), 4 * (y - yard[1]) / (tip[1] - yard[1])


def test_vehicles_are_where_the_event_table_says(open_page):
    study = hamlet_day(HEAVY_KG)
    page, places = open_page(page_of(study)), study.scenario.places
    legs = list(study.replay.events.query("kind == 'drive'").itertuples())
    assert len(legs) == 7 + 3 + 3
    for leg in legs:
        go_to(page, show_clock(leg.start_min + 3))
        origin, target = (
            places.positions[places.index[it]] for it in (leg.from_place, leg.to_place)
        )
        expected = origin + (target - origin) * 3 / (leg.end_min - leg.start_min)
        assert position_km(page, leg.actor) == pytest.approx(expected, abs=0.03)


def test_a_vehicle_keeps_its_place_when_the_map_is_zoomed_or_resized(open_page, heavy):
    page = open_page(heavy)
    page.get_by_label("Zoom in").click()
    go_to(page, "08:50")
    expected = (6 - 3 * 6 / 20, 4 * 6 / 20)
    assert position_km(page, TRUCK) == pytest.approx(expected, abs=0.03)
    page.set_viewport_size({"width": 390, "height": 800})
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert position_km(page, TRUCK) == pytest.approx(expected, abs=0.05)
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_loads_and_stops_follow_the_clock(open_page, heavy):
    page = open_page(heavy)
    go_to(page, "08:50")
    assert row(page, TRUCK) == ["1 t", "On the way to tip"]
    assert page.inner_text(".progress") == "2 of 6 stops served"  # h1 and the lane, but not h2
    go_to(page, "10:40")
    assert row(page, "truck 1 of yard, midday") == ["0 kg", "Waiting for its vehicle at yard"]
    go_to(page, "12:00")
    assert row(page, "truck 1 of yard, midday") == ["", "Home at 11:55 · gave up"]
    assert page.inner_text(".progress") == "5 of 6 stops served, 1 left behind"


def test_a_queue_lines_up_at_the_facility(open_page):
    page = open_page(page_of(hamlet_day()))
    go_to(page, "09:25")
    assert row(page, "tip") == ["1 unloading · 1 queueing"]
    (cart_x, cart_y), (truck_x, truck_y) = (
        position_km(page, label) for label in ("handcart 1 of yard, morning", TRUCK)
    )
    assert cart_x == pytest.approx(3, abs=0.03)
    assert truck_x > cart_x and truck_y == pytest.approx(cart_y)


def test_packs_move_from_the_press_to_the_train(open_page):
    """The crew tips at 08:06. Three packs are ready by 08:36, and at the station by 09:46."""
    haul = haul_study(travel_cv=0)
    page = open_page(page_of(day_study(haul.scenario, haul.plan, calm_day(haul.scenario))))
    go_to(page, "08:20")
    assert row(page, "tip") == ["1 pack"]
    go_to(page, "08:40")
    assert row(page, "container truck 1 of tip") == ["2 t", "On the way to halt"]
    go_to(page, "10:30")
    assert (row(page, "tip"), row(page, "halt")) == (["Idle"], ["3 packs"])
    go_to(page, "12:30")
    assert row(page, "halt") == ["Idle"]
    assert row(page, "goods from halt, noon") == ["2.5 t", "On the way to plant"]


def open_with_a_held_clock(open_page, html, **options):
    page = open_page(html, **options)
    page.clock.install(time=0)
    page.clock.pause_at(60)
    return page


def test_playing_advances_the_clock_at_the_chosen_speed(open_page, heavy):
    page = open_with_a_held_clock(open_page, heavy)
    page.get_by_label("Play", exact=True).click()
    page.clock.run_for(500)
    assert clock(page) == "08:02"
    page.get_by_label("Speed").select_option("60")
    page.get_by_label("Pause").click()
    page.clock.run_for(500)
    assert clock(page) == "08:02"
    go_to(page, "12:00")
    page.keyboard.press("Space")
    page.clock.run_for(1000)
    assert clock(page) == "12:30"
    assert page.get_by_label("Play", exact=True).is_visible()


def test_with_reduced_motion_the_picture_changes_once_a_second(open_page, heavy):
    page = open_with_a_held_clock(open_page, heavy, reduced_motion="reduce")
    page.keyboard.press("Space")
    page.clock.run_for(900)
    assert clock(page) == "08:00"
    page.clock.run_for(200)
    assert clock(page) == "08:05"


def test_keys_the_timeline_and_the_explanation_set_the_clock(open_page, heavy):
    page = open_page(heavy)
    for key in ("Shift+ArrowRight", "Shift+ArrowRight", "ArrowLeft"):
        page.keyboard.press(key)
    assert clock(page) == "08:29"
    track = page.locator(".track").first  # from 08:00 to 12:30
    track.click(position={"x": track.bounding_box()["width"] / 3 + 1, "y": 5})
    assert clock(page) == "09:30"
    page.get_by_label("Go to 11:13").click()
    assert clock(page) == "11:13"
    assert "gave up b2" in page.inner_text(".latest")
    assert "midday" in page.text_content(".row[aria-pressed=true]")
    box = track.bounding_box()
    expected_x = box["x"] + box["width"] * 193 / 270
    assert page.locator(".cursor i").bounding_box()["x"] + 1 == pytest.approx(expected_x, abs=1)


def test_a_users_text_stays_text(open_page, tmp_path):
    hostile = hostile_study(tmp_path)
    page = open_page(page_of(day_study(hostile.scenario, hostile.plan, hostile.replay.day)))
    go_to(page, "08:02")
    assert page.locator("img").count() == 0
    assert page.locator(".movers small").text_content() == f"On the way to stop{HOSTILE}"


def test_a_night_shift_with_no_positions(open_page, tmp_path):
    (tmp_path / "legs.csv").write_text("from,to,km\nyard,s,20\ns,yard,20\n")
    document = {
        "travel": {"kind": "matrix", "file": "legs.csv"},
        "shifts": {"night": {"start": "23:00", "end": "05:00"}},
        "vehicles": {"truck": {"capacity_kg": 100, "speed_kmh": 10}},
        "depots": {"yard": {"fleet": {"truck": 1}}},
    }
    town = write_scenario(tmp_path, document, [{"id": "s", "kg": 40}])
    page = open_page(page_of(day_study(town, plan_of(route("s", shift="night")), calm_day(town))))
    go_to(page, "01:30+1")
    assert clock(page) == "01:30+1"
    assert row(page, "truck 1 of yard, night") == ["40 kg", "On the way to yard"]
    assert "no map" in page.inner_text("#play")


def test_a_plan_with_no_route_has_nothing_to_play(open_page, hamlet):
    page = open_page(page_of(day_study(hamlet, plan_of(), calm_day(hamlet))))
    assert "nothing to play" in page.inner_text("#timeline")
    assert "Crews left 1.8\N{NO-BREAK SPACE}t behind" in page.inner_text(".lead")


@pytest.mark.parametrize("seed", range(4))
def test_a_town_with_every_rule_plays_through_to_its_own_figures(open_page, seed):
    study = mixed_day(seed)
    page = open_page(page_of(study))
    texts = page.evaluate(
        """() => {
            const slider = document.querySelector(".slider input"), texts = new Set();
            for (let time = +slider.min; time <= slider.max; time += 5) {
                slider.value = time;
                slider.dispatchEvent(new Event("input"));
                for (const it of document.querySelectorAll(".row small")) texts.add(it.textContent);
            }
            return [...texts];
        }"""
    )
    assert not [text for text in texts if "undefined" in text or "NaN" in text]
    stops, left = len(study.scenario.stops), round(study.replay.metrics["unserved_stops"])
    assert page.inner_text(".progress").startswith(f"{stops - left} of {stops} stops served")


def test_paper_gets_the_end_of_the_day_and_the_screen_keeps_its_time(open_page, heavy):
    page = open_page(heavy)
    go_to(page, "08:50")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.inner_text(".progress") != "2 of 6 stops served"
    assert row(page, TRUCK)[1].startswith("Home at")
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert clock(page) == "08:50"
