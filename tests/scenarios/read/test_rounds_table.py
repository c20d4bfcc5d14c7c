"""Reading a planner's table of rounds."""

import json

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import HAMLET, write_scenario
from wastetwin.optim.rounds.planner import complete_rounds
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.model.reading import Reading
from wastetwin.scenarios.read.rounds_table import read_rounds
from wastetwin.scenarios.read.scenario_file import load_scenario

TOWN = load_scenario(HAMLET)
TWO_ROUNDS = {"A": ("h1", "h2", "h3"), "B": ("b1", "b2")}


@pytest.fixture
def read(tmp_path):
    def run(text, scenario=TOWN, **options):
        (tmp_path / "rounds.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
        rounds, warnings = read_rounds(tmp_path / "rounds.csv", scenario, Reading(**options))
        return {it.name: it for it in rounds}, " ".join(warnings)

    return run


def visits(rounds):
    return {name: it.visits for name, it in rounds.items()}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("route,order,stop / A,10,h3 / B,7,b2 / A,9,h2 / B,0,b1 / A,2,h1", ""),
        ("Tour;Reihenfolge;Behälter / A;1;h1 / A;1,5;h2 / A;2;h3 / B;1;b1 / B;2;b2", ""),
        ("route,stop / A,h1 / A,h2 / B,b1 / A,h3 / B,b2", "in the order of the rows"),
        ("route,order,stop / A,1,h1 / A,2,h2 / A,2,h3 / B,1,b1 / B,2,b2", "rows 3, 4: the same"),
        ("route,order,stop / A,1,h1 / A,,h2 / A,3,h3 / B,1,b1 / B,2,b2", "row 3: no order"),
        ("route,order,stop / A,1,h1 / ,2,h2 / ,3,h3 / B,1,b1 / ,2,b2", "rows 3, 4, 6: no route"),
        ("route,stop / A, / ,h1 / ,h2 / ,h3 / B, / ,b1 / ,b2", "rows 2, 6: no stop"),
        ("route,order,stop / A,1,h1 / A,2,h2 / ,,lane / A,3,h3 / B,1,b1 / B,2,b2", "on no round"),
        ("route,stop / A,h1 / A,h2 / A,h3 / route,stop / B,b1 / B,b2", "row 5: the header again"),
        ("route,stop / A,h1 / a,h2 / A,h3 / B,b1 / B,b2", "only in capitals"),
        ("route,stop / A,H1 / A,h2 / A,h3 / B,b1 / B,b2", "'H1' as 'h1'"),
        ("route,stop / A,h1 / A,h1 / A,h2 / A,h3 / B,b1 / B,b2", "row 3: the same place"),
        ("route,stop / A,h1 / A,yard / A,h2 / A,h3 / B,b1 / B,b2", "row 3: this call at a depot"),
        ("route,stop / A,h1 / A,h2 / A,h3 / B,b1 / B,b2 / C,tip", "are no rounds: C"),
        ("route,what / A,h1 / A,h2 / A,h3 / B,b1 / B,b2", "'what' was taken as stop"),
        ("route,stop,who / A,h1,Al / A,h2, / A,h3, / B,b1, / B,b2,", "did not use 'who'"),
        ("route,stop,number / A,h1,7 / A,h2,9 / A,h3,2 / B,b1,1 / B,b2,5", "changes within"),
        (
            "Route No,Stop No,Bin ID / A,1,h1 / A,2,h2 / A,3,h3 / B,1,b1 / B,2,b2",
            "'Bin ID' as stop",
        ),
    ],
)
def test_an_ordinary_table_reads_as_a_clean_one(read, text, said):
    rounds, warnings = read(text)
    assert visits(rounds) == TWO_ROUNDS
    assert said in warnings if said else not warnings


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("order,stop / 1,h1", ["--column route=HEADER"]),
        ("route,order,stop", ["lists no stops"]),
        ("route,stop / A,h11 / A,lame / B,lame", ["'h1'?", "'lane'?", "here and in 1 more"]),
        ("route,order,stop / A,first,h1 / A,2,h9", ["order is 'first'", "no stop 'h9'"]),
        ("route,stop / A,h1 / A,h2 / ,h3", ["row 4", "route is empty"]),
        ("route,order,stop / A,1,h1 / A,2,h2 / A,1,b1 / A,2,b2", ["row 4", "--column order="]),
        ("route,stop,shift / A,h1,mornin", ["'morning'?", "--column shift="]),
        ("route,stop,vehicle / A,h1,truck / A,h2,handcart", ["several vehicles"]),
        ("route,stop,start / A,h1,early", ["clock time"]),
        ("route,stop,bin / A,1,h1 / A,2,h2", ['--column "stop=bin"']),
    ],
)
def test_an_ambiguous_table_is_refused_with_its_remedy(read, text, words):
    with pytest.raises(InputError) as caught:
        read(text)
    assert [word for word in words if word not in str(caught.value)] == []


def test_ids_that_a_spreadsheet_respelt(read, tmp_path):
    ids = ["007", "12", "08", "008", "x"]
    stops = [{"id": it, "x": 1, "y": 1, "kg": 1, "label": f"{it} Mill Road"} for it in ids]
    town = write_scenario(tmp_path, TOWN.document, stops)
    rounds, warnings = read("route,stop / A,7 / A,12.0 / A,08 / A,X mill road", town)
    assert visits(rounds) == {"A": ("007", "12", "08", "x")}
    assert "'7' as '007', '12.0' as '12'" in warnings
    with pytest.raises(InputError, match="'8' could be 08, 008"):
        read("route,stop / A,8", town)


def test_a_depot_at_the_ends_is_the_rounds_own(read):
    rounds, warnings = read("route,order,stop / A,,yard / A,1,h1 / A,2,tip / A,,yard")
    assert (rounds["A"].depot, rounds["A"].visits, warnings) == ("yard", ("h1", "tip"), "")


def test_a_stop_listed_twice_is_kept_and_told(read):
    rounds, warnings = read("route,stop / A,h1 / A,h2 / B,h1")
    assert visits(rounds) == {"A": ("h1", "h2"), "B": ("h1",)}
    assert "h1 (on A, B)" in warnings


def test_each_shift_may_have_its_own_route_of_a_name(read):
    rounds, _ = read("route,shift,stop / 1,Morning,h1 / 1,,h2 / 1,midday,b1")
    assert visits(rounds) == {"1 (morning)": ("h1", "h2"), "1 (midday)": ("b1",)}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("Truck,", ("truck", None, None)),
        ("truck,1.0", ("truck", 1, "truck 1")),
        ("Truck #01,", ("truck", 1, "truck 1")),
        ("truck 12,", ("truck", None, "truck 12")),
        ("AB-123,", (None, None, "AB-123")),
        (",4711", (None, None, "4711")),
    ],
)
def test_the_vehicle_is_a_type_or_a_name(read, cells, expected):
    found = read(f"route,stop,start,vehicle,number / A,h1,8h30,{cells}")[0]["A"]
    assert (found.vehicle, found.number, found.plate, found.start) == (*expected, 510)


def test_workbooks_and_records(tmp_path):
    rows = [(name, k, stop) for name, stops in TWO_ROUNDS.items() for k, stop in enumerate(stops)]
    headers = ("Ruta", "Orden", "Parada")
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([("Rutas de hoy",), headers, *rows]):
            sheet.write_row(number, 0, row)
    records = [dict(zip(headers, row, strict=True)) for row in rows]
    (tmp_path / "a.json").write_text(json.dumps(records))
    for name in ("a.xlsx", "a.json"):
        rounds, _ = read_rounds(tmp_path / name, TOWN, Reading())
        assert {it.name: it.visits for it in rounds} == TWO_ROUNDS


SOUND = [
    ["route", "order", "stop", "vehicle", "number", "depot", "shift", "start"],
    ["A", "1", "h1", "truck", "1", "yard", "morning", "08:00"],
    ["A", "2", "h2", "", "", "", "", ""],
    ["B", "1", "lane", "AB-1", "", "", "", ""],
    ["C", "1", "b1", "", "", "", "", ""],
]
ODD = ["", "tip", "nan", "1e999", "-1", "1,200", "²", "0", "24:00", "02:00+9", '"', "9" * 5000]
CELLS = st.sampled_from([*ODD, *(cell for row in SOUND for cell in row)]) | st.text(max_size=6)


@settings(max_examples=400)
@given(
    st.lists(st.tuples(st.integers(0, 4), st.integers(0, 7), CELLS), max_size=6),
    st.lists(st.tuples(st.integers(0, 150), st.binary(max_size=2)), max_size=1),
)
def test_a_damaged_table_gives_a_plan_or_a_clear_error(tmp_path_factory, cells, splices):
    rows = [list(row) for row in SOUND]
    for row, column, cell in cells:
        rows[row][column] = cell
    data = "\n".join(map(",".join, rows)).encode()
    for position, junk in splices:
        data = data[:position] + junk + data[position + 1 :]
    file = tmp_path_factory.getbasetemp() / "damaged-rounds.csv"
    file.write_bytes(data)
    try:
        rounds, _ = read_rounds(file, TOWN, Reading())
    except InputError as error:
        faults = error.faults
    else:
        check_plan(TOWN, complete_rounds(TOWN, rounds).plan)
        return
    assert all(it.problem and it.remedy and len(str(it)) < 1000 for it in faults)


def test_a_header_alone_is_not_blamed_on_its_columns(read):
    with pytest.raises(InputError, match="a header but no rows"):
        read("round,id")
