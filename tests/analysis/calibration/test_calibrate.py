"""`calibrate` recovers what the twin was given, and says what it did to a history."""

import re
import tomllib

import numpy as np
import pytest

import wastetwin
from tests.pages import Markup
from tests.support import write_scenario
from wastetwin.twin.days import RandomDays

WEEKDAYS = {"mon": 1.3, "tue": 1.1, "wed": 0.9, "thu": 0.9, "fri": 0.8}
SUMMER = {"jun": 1.2, "jul": 1.2, "aug": 1.2, "jan": 0.7, "feb": 0.7}


def town_with(folder, kg=100, **uncertainty):
    """Six neighbourhoods of ten stops."""
    document = {
        "travel": {"kind": "plane"},
        "shifts": {"day": {"start": "08:00", "end": "16:00"}},
        "vehicles": {"truck": {"capacity_kg": 5000, "speed_kmh": 30}},
        "depots": {"yard": {"x": 0, "y": 0, "fleet": {"truck": 1}}},
        "uncertainty": uncertainty,
    }
    stops = [
        {"id": f"s{k}", "x": k, "y": 0, "kg": kg * (1 + k % 3), "neighbourhood": f"n{k // 10}"}
        for k in range(60)
    ]
    return write_scenario(folder, document, stops)


def history_of(town, days=730, spoil=None, by_route=False):
    source = RandomDays(town, 7)
    kg, dates = source.amounts(range(1, days + 1)), source.calendar.dates(range(1, days + 1))
    header, names = "id", town.stops.ids
    if by_route:
        header, names, kg = "route", [f"n{k}" for k in range(6)], kg.reshape(-1, 6, 10).sum(axis=2)
    if spoil:
        spoil(kg, np.random.default_rng(0))
    rows = (
        f"{date},{name},{it:.6g}\n"
        for date, day in zip(dates, kg, strict=True)
        for name, it in zip(names, day, strict=True)
    )
    file = town.file.with_name("history.csv")
    file.write_text(f"date,{header},kg\n" + "".join(rows))
    return file


@pytest.mark.parametrize(
    ("law", "cv", "kg"),
    [("gamma", 0.5, 100), ("lognormal", 0.5, 100), ("normal", 0.7, 100), ("poisson", 0, 2)],
)
def test_it_recovers_the_parameters_of_the_twins_own_history(tmp_path, law, cv, kg):
    given = {"demand_cv": cv, "day_cv": 0.15, "neighbourhood_cv": 0.2}
    calendar = {
        "weekday_factors": WEEKDAYS,
        "month_factors": SUMMER,
        "collection_days": [*WEEKDAYS],
    }
    town = town_with(tmp_path, kg, demand=law, **given, **calendar)
    found = wastetwin.calibrate(history_of(town, 1040), scenario=town)
    fitted = found.uncertainty
    assert (fitted["demand"], fitted["collection_days"]) == (law, [*WEEKDAYS])
    assert {key: fitted[key] for key in given} == pytest.approx(given, abs=0.02)
    assert fitted["weekday_factors"] == pytest.approx(WEEKDAYS, abs=0.04)
    months = {it: SUMMER.get(it, 1) for it in fitted["month_factors"]}
    assert fitted["month_factors"] == pytest.approx(months, abs=0.07)
    levels = found.levels.set_index("id")["level"][list(town.stops.ids)]
    assert levels.to_numpy() == pytest.approx(town.stops.kg, rel=0.12)  # 4 standard errors
    assert found.coverage == pytest.approx(0.9, abs=0.02)


def test_it_finds_no_effect_that_is_not_there(tmp_path):
    town = town_with(tmp_path, demand_cv=0.4, day_cv=0.1)
    fitted = wastetwin.calibrate(history_of(town), scenario=town).uncertainty
    assert (fitted["weekday_factors"], fitted["month_factors"], fitted["neighbourhood_cv"]) == (
        {},
        {},
        0,
    )


def test_missed_weighings_slips_and_repeats_do_not_move_the_fit(tmp_path):
    def spoil(kg, random):
        kg[random.random(kg.shape) < 0.15] = 0
        kg[random.random(kg.shape) < 0.003] *= 100

    file = history_of(town_with(tmp_path, demand_cv=0.3, day_cv=0.1), 365, spoil)
    lines = file.read_text().splitlines(keepends=True)
    file.write_text("".join(lines + lines[1:501]))
    found = wastetwin.calibrate(file)
    assert found.uncertainty["demand_cv"] == pytest.approx(0.3, abs=0.01)
    assert found.levels["level"].mean() == pytest.approx(200, rel=0.02)
    for words in ("500 rows that repeat", "count as not weighed", "outliers"):
        assert words in " ".join(found.steps).replace("\xa0", " ")
    assert wastetwin.calibrate(file, zeros="real").levels["level"].mean() == pytest.approx(
        170, rel=0.03
    )


def test_the_check_can_fail(tmp_path):
    def grow(kg, _):
        kg[300:] *= 2

    found = wastetwin.calibrate(history_of(town_with(tmp_path, demand_cv=0.2), 400, grow))
    assert found.coverage < 0.2
    assert "too little variation" in found.to_dict()["summary"]


def test_weights_of_routes_are_converted_for_their_stops_and_the_block_works(tmp_path):
    town = town_with(tmp_path, demand_cv=0.5, day_cv=0.1)
    file = history_of(town, 1000, lambda kg, _: kg.__imul__(2), by_route=True)
    found = wastetwin.calibrate(file, scenario=town, out=tmp_path / "fit")
    assert found.uncertainty["demand_cv"] == pytest.approx(0.5, abs=0.03)
    block = tomllib.loads((tmp_path / "fit/calibration.toml").read_text())
    assert wastetwin.load_scenario(tmp_path, block).stops.kg == pytest.approx(
        2 * town.stops.kg, rel=0.03
    )
    rows = (f"n{5 - k // 10},s{k}\n" for k in range(60))
    (tmp_path / "rounds.csv").write_text("route,stop\n" + "".join(rows))
    wastetwin.calibrate(file, scenario=town, rounds=tmp_path / "rounds.csv", out=tmp_path / "fit")
    kg = wastetwin.load_scenario(tmp_path, block).stops.kg
    assert kg[:10].sum() == pytest.approx(found.levels["level"][5], rel=1e-4)
    assert "too low for its single stops" in wastetwin.calibrate(file).warnings[0]


def test_the_days_that_it_writes_can_be_resampled_and_its_page_keeps_text_as_text(
    tmp_path, open_page
):
    file = history_of(town_with(tmp_path, demand_cv=0.3), 40)
    file.write_text(file.read_text().replace("s59,", "<script>alert(1)</script>,"))
    found = wastetwin.calibrate(file, out=tmp_path)
    town = wastetwin.load_scenario(tmp_path, {"uncertainty.recorded": "days.csv"})
    assert town.stops.recorded.shape == (60, 40)
    assert "<script>alert(1)</script>" in Markup(found.report_html).text
    assert str(tmp_path) not in found.report_html
    assert open_page(found.report_html, 390).evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize("header", ["Fill (%)", "Distance mm"])
def test_sensors_give_the_rise_between_emptyings(tmp_path, header):
    """A bin rises by 4 and 6% in turns, is emptied at 90%, and is read twice a day."""
    fills, rows = np.cumsum(np.tile([2, 2, 3, 3], 200)) % 90, []
    for k, fill in enumerate(fills):
        time = np.datetime64("2024-01-01T08:00") + np.timedelta64(12 * k, "h")
        rows.append(f"{time};bin;{fill if '%' in header else 1500 - 10 * fill}\n")
    (tmp_path / "fills.csv").write_text(f"Timestamp;Sensor;{header}\n" + "".join(rows[::-1]))
    found = wastetwin.calibrate(tmp_path / "fills.csv", full_kg=400, interval=4)
    span = 100 if "%" in header else 87  # distances show only how full it ever gets
    assert found.levels["level"][0] == pytest.approx(400 * 4 * 5 / span, rel=0.03)
    assert found.uncertainty["demand_cv"] == pytest.approx(0.2 / 2, abs=0.01)
    assert re.search(r"settings make that (9.\d|10)% and a gamma law", found.to_dict()["summary"])


@pytest.mark.parametrize("dates_across", [True, False])
def test_a_wide_table_reads_as_a_long_one(tmp_path, dates_across):
    grid = [["date", "a", "b"], *([f"2025-03-{day:02}", day, 2 * day] for day in range(1, 20))]
    rows = zip(*grid, strict=True) if dates_across else grid
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    (tmp_path / "wide.csv").write_text(text.replace("date", "stop") if dates_across else text)
    assert wastetwin.calibrate(tmp_path / "wide.csv").levels.values.tolist() == [
        ["a", 10],
        ["b", 20],
    ]


def test_an_estimate_from_the_population(tmp_path, hamlet):
    """Hamlet's h1 has a sixth of its waste."""
    shares, days = {"paper": 25, "mixed": 75}, {"": 2, "paper": 14}
    found = wastetwin.calibrate(
        population=1000, kg_per_person=1.2, composition=shares, interval=days
    )
    assert found.levels.values.tolist() == [["paper", 4200], ["mixed", 1800]]
    wastetwin.calibrate(population=1000, kg_per_person=1.2, scenario=hamlet, out=tmp_path)
    assert (tmp_path / "levels.csv").read_text().splitlines()[1] == "h1,200"


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("date,id,kg\n01/02/2024,a,1\n03/02/2024,a,1\n", {}, "--dates day-first"),
        ("date,id,kg\n2024-01-01,a,1\n", {}, "longer history"),
        ("when,id,kg\nsoon,a,1\n", {}, "--column date=HEADER"),
        ("date,id,kg\n2024-01-01,a,1\n", {"where": {"id": "b"}}, "no row has 'b'"),
        ("date,id,kg\n2024-01-01,a,1\n", {"population": 5}, "no history"),
        ("date,id,kg\n2024-01-01,a,1\n", {"interval": 3}, "no use for it"),
    ],
)
def test_refusals(tmp_path, text, options, words):
    (tmp_path / "history.csv").write_text(text)
    with pytest.raises(wastetwin.InputError, match=words):
        wastetwin.calibrate(tmp_path / "history.csv", **options)


@pytest.mark.parametrize(
    ("name", "where", "monday", "sunday"),
    [
        ("montevideo_weights_2021.csv", {"TIPO_SERVICIO": "24"}, 1.09, 1.02),
        ("st_gallen_glass_sensors.csv", {}, 0.35, 1.56),
    ],
)
def test_published_histories(public_data, name, where, monday, sunday):
    found = wastetwin.calibrate(public_data / "real/history" / name, where=where)
    factors = found.uncertainty["weekday_factors"]
    assert (factors["mon"], factors["sun"]) == pytest.approx((monday, sunday), abs=0.02)
    assert 0.85 <= found.coverage <= 0.95


@pytest.mark.parametrize(
    ("header", "rows", "options"),
    [
        ("Datum,Gewicht brutto (kg),Tara,Netto", ["{date},9100,9000,100"], {}),
        ("date,gross,tare", ["{date},9100,9000"], {"columns": {"amount": "gross-tare"}}),
        ("date,weight,unit", ["{date},0.1,t"], {}),
        ("date,kg", ["{date},100", "{date},-100", "{date},100"], {}),
        ("date,kg", ["{date},-100", "{date},100", "{date},100"], {}),
        ("date,route,kg", ["{date},a,100", "{date},Total,100"], {}),
        (
            "date,kind,kg",
            ["{date},a,40", "{date},b,60", "{date},c,5"],
            {"where": {"kind": ["a", "b"]}},
        ),
        ("date,kg", ["20{day}-04-01,3000"], {}),
        ("Year,Month,kg", ["20{day},4,3000"], {}),
    ],
)
def test_ways_to_write_100_kg_a_day(tmp_path, header, rows, options):
    lines = (it.format(date=f"2024-03-{day}", day=day) for day in range(10, 20) for it in rows)
    (tmp_path / "history.csv").write_text("\n".join([header, *lines]))
    found = wastetwin.calibrate(tmp_path / "history.csv", **options)
    assert found.levels["level"].tolist() == pytest.approx([100])


def test_an_estimate_names_the_options_that_it_cannot_use():
    result = wastetwin.calibrate(population=1000, unit="t", full_kg=80)
    assert result.warnings[-1].endswith("no effect: --full-kg, --unit.")
    assert "no effect" not in " ".join(wastetwin.calibrate(population=1000).warnings)


def test_an_estimate_removes_the_page_of_an_earlier_fit(tmp_path):
    for name in ("calibration.html", "days.csv"):
        (tmp_path / name).write_text("earlier")
    wastetwin.calibrate(population=1000, out=tmp_path)
    left = {it.name for it in tmp_path.iterdir()}
    assert left == {"calibration.toml", "results.json", "days.csv"}
