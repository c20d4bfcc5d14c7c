"""The arguments and options that commands share. The functions behind them check the values."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from wastetwin.scenarios.faults import refusal

if TYPE_CHECKING:
    from wastetwin.api.reading import TableOptions


class Method(StrEnum):
    SEARCH = "search"
    EXACT = "exact"
    GENETIC = "genetic"


class Engine(StrEnum):
    SIMPY = "simpy"
    COMPILED = "compiled"


ScenarioPath = Annotated[
    Path, Argument(metavar="SCENARIO", help="A scenario's folder, or its scenario.toml.")
]
NewFolder = Annotated[Path, Argument(metavar="DIR", help="The folder to write the scenario to.")]
RunFolder = Annotated[
    Path, Option(metavar="DIR", help="Write plan.json, results.json and report.html here.")
]
Assignments = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change a key of the scenario, such as vehicles.truck.capacity_kg=6000. Repeatable.",
    ),
]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Seconds = Annotated[
    float | None,
    Option(metavar="S", help="How long to search. By default 1 to 60, by the size of the town."),
]
LongerSeconds = Annotated[
    float | None,
    Option(metavar="S", help="How long to search. By default 3 to 180, by the size of the town."),
]
Iterations = Annotated[
    int | None,
    Option(metavar="N", help="Search this many steps instead, for the same plan every time."),
]
Seed = Annotated[int, Option(metavar="S", help="The seed of the random numbers.")]
Workers = Annotated[int | None, Option(metavar="N", help="How many cores to use. By default all.")]
Days = Annotated[
    int | None,
    Option(metavar="N", help="How many days to replay. By default 5,000, and fewer for a city."),
]
Robust = Annotated[
    bool | None,
    Option(
        "--robust/--no-robust",
        help="Plan for random days, or on mean values. By default robust, under uncertainty.",
        show_default=False,
    ),
]
TailWeight = Annotated[
    float | None,
    Option(metavar="W", help="The weight, 0 to 1, of the worst 5% of days beside the mean."),
]
Services = Annotated[
    list[str] | None,
    Option(
        metavar="LEVEL",
        help="A level to meet, such as all-collected=95% or train-caught=99%. Repeatable.",
    ),
]
MethodChoice = Annotated[
    Method, Option(help="exact proves small cases optimal; genetic is a published baseline.")
]
Objective = Annotated[
    str | None,
    Option(
        metavar="METRIC",
        help="Plan for this in place of the cost, or for weights such as cost=1,co2_kg=0.2.",
    ),
]
PlanFile = Annotated[Path, Option(metavar="FILE", help="The plan file to write.")]
From = Annotated[
    Path | None, Option("--from", metavar="PLAN", help="Start from these existing routes.")
]
Pins = Annotated[
    list[str] | None,
    Option(
        metavar="STOP|route:N",
        help="Keep a stop on its route, or the Nth route of --from as it is. Repeatable.",
    ),
]
MoveCost = Annotated[
    float | None,
    Option(
        metavar="COST",
        help="The charge for each stop moved from its route in --from; 0 moves freely. "
        "By default a quarter of the crews' cost per stop.",
    ),
]
On = Annotated[int | None, Option(metavar="DAY", help="Only this day of a calendar, from 1.")]
EngineChoice = Annotated[Engine, Option(help="What replays the days.")]
Columns = Annotated[
    list[str] | None,
    Option("--column", metavar="ROLE=HEADER", help="Say what a column is. Repeatable."),
]
Sheet = Annotated[str | None, Option(metavar="NAME", help="Which sheet of a workbook to read.")]
Encoding = Annotated[str | None, Option(metavar="NAME", help="The file's, such as cp1252.")]
Decimal = Annotated[str | None, Option(metavar="MARK", help="The decimal mark: . or ,")]
Unit = Annotated[
    str | None,
    Option("--unit", metavar="UNIT", help="Of the amounts: kg, t, lb, l, m3, gal and more."),
]


def pairs(assignments: list[str] | None, option: str, form: str) -> dict[str, str]:
    """The values stay text."""
    parts = [[part.strip() for part in it.partition("=")] for it in assignments or ()]
    for key, equals, _ in parts:
        if not (key and equals):
            raise refusal(option, key, "this is not an assignment", f"Write {form}.")
    return {key: value for key, _, value in parts}


def table(
    columns: list[str] | None, sheet: str | None, encoding: str | None, decimal: str | None
) -> "TableOptions":
    roles = pairs(columns, "--column", "ROLE=HEADER, such as amount=Peso")
    return {"columns": roles, "sheet": sheet, "encoding": encoding, "decimal": decimal}
