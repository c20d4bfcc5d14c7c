"""What `calibrate` writes."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, Any

from wastetwin.api.output import RESULTS_FILE
from wastetwin.scenarios.formulas import defused
from wastetwin.scenarios.write.toml_text import Section, scenario_text

if TYPE_CHECKING:
    from wastetwin.analysis.calibration.result import Calibration

BLOCK, PAGE, _LEVELS, _DAYS = "calibration.toml", "calibration.html", "levels.csv", "days.csv"
_RATES = "fill-rates.csv"
NAMES = (BLOCK, PAGE, _LEVELS, _DAYS, _RATES, RESULTS_FILE)


def tables(levels_kg: Mapping[str, float], found: "Calibration | None") -> dict[str, str]:
    texts = {}
    if levels_kg:
        texts[_LEVELS] = _csv(("id", "kg"), ((it, f"{kg:.6g}") for it, kg in levels_kg.items()))
    if found and levels_kg and (days := list(found.recorded_days())):
        texts[_DAYS] = _csv(("date", "id", "kg"), ((*key, f"{kg:.6g}") for *key, kg in days))
    if found and (rates := list(found.fill_rates())):
        rows = ([name, *map(_figure, figures)] for name, *figures in rates)
        texts[_RATES] = _csv(("id", "lon", "lat", "kg_per_day", "capacity_kg"), rows)
    return texts


def _figure(value: float) -> str:
    return "" if math.isnan(value) else f"{value:.8g}"


def block(uncertainty: Mapping[str, Any], written: Iterable[str], folder: str) -> str:
    """`folder` is where the scenario finds the tables that are `written`."""
    paths, sections = {name: str(PurePosixPath(folder, name)) for name in written}, []
    if uncertainty:
        comment = (
            "Put these keys into the scenario's own table, in place of those of the same name."
        )
        if _DAYS in paths:
            comment += f'\nTo resample the recorded days, add: recorded = "{paths[_DAYS]}"'
        sections.append(Section(("uncertainty",), uncertainty, comment))
    if _LEVELS in paths:
        comment = (
            "The stops' means. The path is from the scenario's folder, and --out writes the file."
        )
        sections.append(Section(("demand",), {"levels": paths[_LEVELS]}, comment))
    return scenario_text(sections, {}).lstrip()


def _csv(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(defused, it) for it in (header, *rows))
    return text.getvalue()
