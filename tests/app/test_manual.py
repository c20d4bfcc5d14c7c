"""The manual names every key and option as the code has them, and its examples work."""

import json
import re
import tomllib
from functools import reduce

import pytest

import wastetwin
from tests.manual import COMMANDS, PAGES, examples, flags_of, page, quoted_words, rows, section
from tests.support import HAMLET, HAMLET_CALM, HAMLET_CHECK, HAMLET_HEAVY
from tests.twin.compiled.test_keys import keys_of
from wastetwin.scenarios.model import emissions, plan, settings
from wastetwin.scenarios.read.stops_table import COLUMNS
from wastetwin.scenarios.read.visit_columns import VISIT_COLUMNS

TABLES = [
    ("scenario", "`[travel]`", settings.TravelSettings),
    ("scenario", "`[rules]`", settings.Rules),
    ("scenario", "`[streams.NAME]`", settings.Stream),
    ("scenario", "`[shifts.NAME]`", settings.Shift),
    ("scenario", "`[vehicles.NAME]`", settings.Vehicle),
    ("scenario", "`[uncertainty]`", settings.Uncertainty),
    ("emissions", "The physical model", emissions.Fuel),
]
OTHER_TABLES = [
    ("scenario", "`[depots.NAME]` and `[facilities.NAME]`", settings.Depot),
    ("scenario", "`[depots.NAME]` and `[facilities.NAME]`", settings.Facility),
    ("scenario", "The plan file", plan.Plan),
    ("scenario", "The plan file", plan.Route),
    ("haul", "Keys", settings.HaulSettings),
]


def example(name, language):
    return examples(page(name), language)[0]


@pytest.mark.parametrize(("name", "heading", "table"), TABLES + OTHER_TABLES)
def test_a_table_has_its_keys_in_its_own_section(name, heading, table):
    assert set(table.model_fields) - {"format"} - quoted_words(section(name, heading)) == set()


@pytest.mark.parametrize(("name", "heading", "table"), TABLES)
def test_the_numbers_given_as_defaults_are_those_of_the_code(name, heading, table):
    stated = {}
    for keys, defaults, *_ in rows(section(name, heading)):
        if re.fullmatch(r"[\d., ]+", defaults):
            names, numbers = re.findall(r"\w+", keys), list(map(float, defaults.split(", ")))
            stated |= zip(names, numbers * (len(names) // len(numbers)), strict=True)
    assert stated
    assert stated == {key: table.model_fields[key].default for key in stated}


def test_every_key_and_column_is_described():
    keys = {key.rpartition(".")[2] for it in (settings.Settings, plan.Plan) for key in keys_of(it)}
    manual = "\n".join(file.read_text("utf-8") for file in PAGES)
    assert keys - quoted_words(manual) - set(re.findall(r'["\n](\w+)(?:":| =)', manual)) == set()
    assert {*COLUMNS, *VISIT_COLUMNS} - quoted_words(section("scenario", "The stops")) == set()


def test_every_option_is_listed_with_the_commands_that_take_it():
    listed = {}
    for options, commands, *_ in rows(section("commands", "Options")):
        for flag in re.findall(r"--[a-z-]+", options):
            listed.setdefault(flag, set()).update(quoted_words(commands))
    taken = {flag for command in COMMANDS for flag in flags_of(command)} - {"--out"}
    assert set(listed) == taken
    for flag in taken - {"--json", "--set", "--seed", "--workers"}:  # theirs are told in words
        assert listed[flag] == {it for it in COMMANDS if flag in flags_of(it)}, flag


def test_every_command_is_listed_and_has_a_guide():
    listed = set(re.findall(r"^\| `(\w+)", page("commands").split("\n## ")[0], re.MULTILINE))
    assert listed == set(COMMANDS)
    assert listed - quoted_words(page("README")) <= {"import"}  # that is a page of the reference


def test_every_metric_is_described(hamlet_copy):
    with (hamlet_copy / "scenario.toml").open("a") as file:
        file.write(example("haul", "toml"))
    texts = [section("model", "Metrics"), section("haul", "Metrics")]
    texts += map(page, ("emissions", "vehicles", "recyclables"))
    metrics = wastetwin.check(hamlet_copy, HAMLET / "plan.json").metrics
    assert "haul_packs" in metrics
    assert set(metrics) - quoted_words("".join(texts)) == set()


def test_the_day_by_hand_has_the_hamlets_figures():
    _, *stated = rows(section("model", "A day by hand"))
    assert stated
    for metric, *figures in stated:
        by_hand = [day[metric.strip("`")] for day in (HAMLET_CHECK, HAMLET_CALM, HAMLET_HEAVY)]
        assert list(map(float, figures)) == by_hand


def merged(table, changes):
    if not (isinstance(table, dict) and isinstance(changes, dict)):
        return changes
    return table | {key: merged(table.get(key), value) for key, value in changes.items()}


def test_every_fragment_of_a_scenario_has_valid_keys_and_values():
    whole = [tomllib.loads(example(name, "toml")) for name in ("scenario", "haul")]
    for file in PAGES:
        for fragment in examples(file.read_text("utf-8"), "toml"):
            settings.Settings.model_validate(reduce(merged, [*whole, tomllib.loads(fragment)]))


def test_the_example_scenario_and_plan_fit_together(tmp_path):
    (tmp_path / "scenario.toml").write_text(example("scenario", "toml"))
    (tmp_path / "plan.json").write_text(example("scenario", "json"))
    (tmp_path / "stops.csv").write_text("id,x,y,kg\nh1,3,0,300\nh2,3,2,300\nlane,0,4,100\n")
    result = wastetwin.check(tmp_path, tmp_path / "plan.json")
    assert result.feasible
    assert result.metrics["cost"] == pytest.approx((3 + 2 + 2 + 5) * 1.0 + 0.1 * 500)


def test_the_example_state_is_one_of_the_hamlet():
    state = json.loads(example("replan", "json"))
    found = wastetwin.replan(HAMLET, HAMLET / "plan.json", state=state, iterations=50)
    assert found.routes["at"][0] == "h2"


def test_the_python_example_finds_the_worst_day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(example("python", "python"), names)
    assert names["replayed"].metrics["cost"] == pytest.approx(names["days"].daily["cost"].max())
