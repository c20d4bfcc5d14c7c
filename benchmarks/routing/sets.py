"""The instances, and how long and on how many cores each is solved."""

import csv
from pathlib import Path
from typing import NamedTuple

import wastetwin
from benchmarks.routing.towns import TOWNS, write_town

_LARGE = ("Leuven1", "Antwerp1", "Ghent1")
_FORMATS = {"cordeau": "cordeau", "kim": "kim", "lrp": "prodhon", "pvrpif": "pvrpif"}


class Terms(NamedTuple):
    seconds: float
    cores: int = 1


SETS = {
    "cordeau": Terms(10),
    "cvrp": Terms(10),
    "hfvrp": Terms(30),
    "mdvrptw": Terms(30),
    "vrptw": Terms(30),
    "lrp": Terms(30),
    "pvrpif": Terms(10),
    "kim": Terms(300, cores=2),
    "large": Terms(120, cores=2),
    "towns": Terms(30),
}


class Case(NamedTuple):
    set: str
    name: str
    file: Path | None = None  # a town has none
    best_known: float | None = None
    proven: bool = False  # to be the optimum

    @property
    def format(self) -> str:
        if self.set in _FORMATS:
            return _FORMATS[self.set]
        return "vrplib" if self.file.suffix == ".vrp" else "solomon"

    def write_scenario(self, folder: Path) -> None:
        if self.file:
            wastetwin.import_(self.format, self.file, folder)
        else:
            write_town(self.name, folder)


def all_cases(benchmarks: Path) -> list[Case]:
    """Those in the folder's best_known.csv, and the towns, in the order of SETS."""
    with (benchmarks / "best_known.csv").open(encoding="utf-8", newline="") as file:
        cases = [
            Case(
                "large" if row["instance"] in _LARGE else row["set"],
                row["instance"],
                benchmarks / row["file"],
                float(row["best_known"]),
                row["proven_optimal"] == "yes",
            )
            for row in csv.DictReader(file)
            if row["set"] in SETS
        ]
    cases += [Case("towns", name) for name in TOWNS]
    return sorted(cases, key=lambda case: list(SETS).index(case.set))
