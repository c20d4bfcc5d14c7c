"""What fill sensors would be worth for St. Gallen's glass banks, at the rates that they measured.

python examples/fill_sensors.py st_gallen_glass_sensors.csv --out st-gallen

The positions, fill rates, variation and seasons are the city's. The size of a bank, the yard, the
truck and the prices are assumed, and all colours of glass share the truck.
"""

import logging
from argparse import ArgumentParser
from pathlib import Path

import pandas as pd

import wastetwin

FULL_KG = 900  # 3 m³ of bottles
SCENARIO = """\
name = "St. Gallen's glass banks"
currency = "CHF"
stops = "fit/fill-rates.csv"

[travel]
kind = "globe"
detour_factor = 1.4

[calendar]
days = 28
weekdays = ["mon", "tue", "wed", "thu", "fri"]
overflow_chance = 0.05
balance = 0  # a few short rounds; the truck has other work in between

[streams.glass]

[bins]
empty_min = 8

[shifts.day]
start = "07:00"
end = "16:00"

[vehicles.crane]
capacity_kg = 9000
speed_kmh = 25
fixed_cost = 60
cost_per_km = 1.5
cost_per_hour = 90
co2_kg_per_km = 1.3

[depots.yard]
lon = 9.345
lat = 47.415
fleet = { crane = 1 }

[facilities.bunker]
lon = 9.325
lat = 47.410
unload_min = 15

"""
SHOWN = ["cost", "km", "co2_kg", "visits", "fill_at_collection", "overflow_share", "overflow_days"]
# A name for each variant, and what it asks of the sensors.
VARIANTS = {"sensors": {}, "erring by 10%": {"sensor_error": 0.1}}


def write_town(readings: Path, folder: Path) -> None:
    fit = wastetwin.calibrate(readings, full_kg=FULL_KG, out=folder / "fit")
    uncertainty = fit.block.partition("# The stops' means")[0]
    (folder / "scenario.toml").write_text(SCENARIO + uncertainty, encoding="utf-8")


def main(arguments: list[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("readings", type=Path, help="the city's file of sensor readings")
    parser.add_argument("--out", type=Path, default=Path("st-gallen"), metavar="DIR")
    parser.add_argument("--runs", type=int, default=8)
    parser.add_argument("--weeks", type=int, default=12)
    parser.add_argument("--iterations", type=int, default=50_000, help="for the calendar")
    options = parser.parse_args(arguments)
    logging.getLogger("wastetwin").setLevel("ERROR")
    town, plan = options.out, options.out / "calendar.json"
    length = {"runs": options.runs, "weeks": options.weeks}
    try:
        write_town(options.readings, town)
        wastetwin.calendar(town, out=plan, iterations=options.iterations)
    except wastetwin.InputError as error:
        parser.error(str(error))
    columns, verdicts = {}, []
    for name, terms in VARIANTS.items():
        out = None if terms else town / "weeks"
        result = wastetwin.weeks(town, plan, sensors=True, out=out, **length, **terms)
        means, sensors = result.summary["mean"], result.to_dict()["sensors"]
        columns |= {"calendar": means["calendar"], name: means["sensors"]}
        low, high = sensors["worth"]["per_bin_and_year"]["ci95"]
        verdicts.append(
            f"{name}: worth {result.worth:.0f} CHF a bin and year ({low:.0f} to {high:.0f}), "
            f"at a risk of {sensors['risk']:g}"
        )
    print("A week:", pd.DataFrame(columns).loc[SHOWN].round(3).to_string(), *verdicts, sep="\n")
    print(f"The report is {town / 'weeks' / 'weeks.html'}.")


if __name__ == "__main__":
    main()
