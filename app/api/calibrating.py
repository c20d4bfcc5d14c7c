"""`calibrate`: fits the demand to a history, or estimates it from the population."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack, cast, get_args

from wastetwin.api import calibration_files as files
from wastetwin.api.arguments import is_within
from wastetwin.api.inputs import AnyPath, log_warnings, open_inputs
from wastetwin.api.notebook import Summarised
from wastetwin.api.output import RESULTS_FILE, Destination, json_text
from wastetwin.api.reading import TableOptions, reading_of
from wastetwin.api.version import __version__
from wastetwin.scenarios.faults import Fault, raise_if_any, refusal
from wastetwin.scenarios.model.base import LARGEST
from wastetwin.scenarios.model.reading import Reading, option_for
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.write.defaults import KG_PER_PERSON_DAY

if TYPE_CHECKING:
    import pandas as pd

    from wastetwin.analysis.calibration.result import Calibration


@dataclass(frozen=True, eq=False)
class CalibrateResult(Summarised):
    """What was fitted or estimated, and the block that puts it into a scenario."""

    uncertainty: dict[str, Any]  # the keys of that table; empty for an estimate
    block: str
    steps: tuple[str, ...]
    warnings: tuple[str, ...]
    _levels: dict[str, float] = field(repr=False)
    _found: "Calibration | None" = field(default=None, repr=False)
    report_html: str = field(default="", repr=False)
    files: tuple[Path, ...] = ()

    @property
    def coverage(self) -> float | None:
        """The share of the held-out values that fell in the 90% band."""
        return self._found.check.coverage if self._found and self._found.check else None

    @property
    def overrides(self) -> dict[str, Any]:
        """`uncertainty`, as any command takes it."""
        return {f"uncertainty.{key}": value for key, value in self.uncertainty.items()}

    @property
    def levels(self) -> "pd.DataFrame":
        """The mean of each series, or stream, for one visit."""
        import pandas as pd

        return pd.DataFrame(self._levels.items(), columns=["id", "level"])

    def _chief_table(self) -> "pd.DataFrame":
        import pandas as pd

        fitted = pd.DataFrame({"value": pd.Series(self.overrides, dtype=object)})
        return self.levels if fitted.empty else fitted

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "summary": "An estimate from the population.",
            "level_unit": "kg",
            **(self._found.to_dict() if self._found else {}),
            "uncertainty": self.uncertainty,
            "levels": self._levels,
            "block": self.block,
            "steps": list(self.steps),
            "warnings": list(self.warnings),
        }


def calibrate(
    file: AnyPath | None = None,
    *,
    out: AnyPath | None = None,
    scenario: Scenario | AnyPath | None = None,
    rounds: AnyPath | None = None,
    where: Mapping[str, str | Sequence[str]] | None = None,
    dates: str | None = None,
    unit: str | None = None,
    zeros: str = "auto",
    keep_repeats: bool = False,
    full_kg: float | None = None,
    interval: float | Mapping[str, float] | None = None,
    population: float | None = None,
    kg_per_person: float | None = None,
    composition: Mapping[str, float] | None = None,
    **table: Unpack[TableOptions],
) -> CalibrateResult:
    """Fit levels, variation, shared effects, seasons and a law to weights or fill readings.

    With no `file`, estimate the amounts from the `population` instead. A `scenario` gets levels for
    its own stops. The folder `out` gets the block, the levels and a page of plots.
    """
    reading = reading_of(Reading, table, dates=dates, unit=unit)
    intervals = (
        dict(interval)
        if isinstance(interval, Mapping)
        else {"": 1.0 if interval is None else interval}
    )
    figures = {"--full-kg": full_kg, "--population": population, "--kg-per-person": kg_per_person}
    _require_sense(file, figures, intervals, composition or {}, bool(rounds and scenario is None))
    inputs = None if scenario is None else open_inputs(scenario, None)
    town = inputs.scenario if inputs else None
    read = [*(inputs.files if inputs else ()), *(Path(it) for it in (file, rounds) if it)]
    destination = Destination(out, files.NAMES, read)
    if file is None:
        from wastetwin.analysis.calibration.population import estimate_demand

        rate = kg_per_person or KG_PER_PERSON_DAY
        guess = estimate_demand(population or 0, rate, composition or {}, intervals, town)
        texts = files.tables(guess.stop_levels_kg, None)
        block = files.block({}, texts, _seen_from(town, out))
        idle: dict[str, object] = {"--rounds": rounds, "--where": where, "--zeros": zeros != "auto"}
        idle |= {"--keep-repeats": keep_repeats, "--full-kg": full_kg}
        warnings = (*guess.warnings, *_unused(reading, idle))
        result = CalibrateResult({}, block, (*guess.steps,), warnings, guess.levels_kg)
    else:
        choices = (zeros, keep_repeats, full_kg, intervals, town, rounds)
        found = _calibrated(Path(file), reading, where or {}, *choices)
        texts = files.tables(found.stop_levels_kg, found)
        block = files.block(found.uncertainty, texts, _seen_from(town, out))
        result = _with_page(found, block, reading, where or {})
        texts[files.PAGE] = result.report_html
    log_warnings(result.warnings)
    texts |= {files.BLOCK: block, RESULTS_FILE: json_text(result.to_dict())}
    # An earlier page would tell of other figures. Its tables stay, as a scenario may name them.
    older = [Path(out, files.PAGE)] if out else []
    return replace(result, files=destination.write(texts, older))


def _require_sense(
    file: AnyPath | None,
    figures: Mapping[str, object],
    intervals: Mapping[str, object],
    composition: Mapping[str, object],
    stray_rounds: bool,
) -> None:
    given = [(flag, it) for flag, it in figures.items() if it is not None]
    given += [("--interval", it) for it in intervals.values()]
    given += [("--composition", it) for it in composition.values()]
    faults = [
        Fault(flag, "", f"{it!r} is not allowed", "Give a number above 0.")
        for flag, it in given
        if not is_within(it, 0, LARGEST) or it == 0
    ]
    estimating = [flag for flag, _ in given if flag not in ("--full-kg", "--interval")]
    if file is not None and estimating:
        faults.append(
            Fault(estimating[0], "", "it is for a town with no history", "Give it or a file.")
        )
    if file is None and figures["--population"] is None:
        faults.append(Fault("FILE", "", "it is missing", "Give a history, or --population."))
    if stray_rounds:
        faults.append(Fault("--rounds", "", "it names the stops of a scenario", "Give --scenario."))
    raise_if_any(faults)


def _unused(reading: Reading, options: Mapping[str, object]) -> list[str]:
    flags = [flag for flag, value in options.items() if value]
    flags += map(option_for, reading.model_dump(exclude_defaults=True))
    return [f"With no history to read, these have no effect: {', '.join(flags)}."] if flags else []


def _calibrated(
    path: Path,
    reading: Reading,
    where: Mapping[str, str | Sequence[str]],
    zeros: str,
    keep_repeats: bool,
    full_kg: float | None,
    intervals: Mapping[str, float],
    town: Scenario | None,
    rounds: AnyPath | None,
) -> "Calibration":
    from wastetwin.analysis.calibration.cleaning import Zeros
    from wastetwin.analysis.calibration.study import Choices, calibrate_history
    from wastetwin.scenarios.read.history import read_history
    from wastetwin.scenarios.read.rounds_table import read_rounds

    if zeros not in get_args(Zeros):
        raise refusal("--zeros", "", f"{zeros!r} is not allowed", "Give auto, missing or real.")
    history = read_history(path, reading, where)
    if intervals.keys() != {""} or (
        history.measure == "amount" and (full_kg or intervals[""] != 1)
    ):
        remedy = "Give --full-kg, and one --interval, only with the readings of sensors."
        raise refusal("--full-kg or --interval", "", "this history has no use for it", remedy)
    listed, warnings = read_rounds(Path(rounds), town, Reading()) if rounds and town else ([], [])
    history.warnings.extend(warnings)
    members = {stop: it.name for it in listed for stop in it.visits}
    choices = Choices(cast(Zeros, zeros), keep_repeats, full_kg, intervals[""], town, members)
    return calibrate_history(history, choices)


def _with_page(
    found: "Calibration", block: str, reading: Reading, where: Mapping[str, str | Sequence[str]]
) -> CalibrateResult:
    from wastetwin.analysis.report.calibration_report import render_calibration

    repeat = {
        "The history’s hash (SHA-256)": hashlib.sha256(
            Path(found.history.file).read_bytes()
        ).hexdigest(),
        **{key: str(it) for key, it in reading.model_dump(exclude_defaults=True).items()},
        **{f"Rows with this {header}": str(text) for header, text in where.items()},
        "Version": f"wastetwin {__version__}",
    }
    page = render_calibration(found, block, repeat)
    return CalibrateResult(
        found.uncertainty, block, (*found.steps,), (*found.warnings,), found.levels, found, page
    )


def _seen_from(town: Scenario | None, out: AnyPath | None) -> str:
    """The output folder, as the scenario must name it."""
    if not town or out is None:
        return "."
    try:
        return Path(os.path.relpath(out, town.file.parent)).as_posix()
    except ValueError:  # on another drive
        return Path(out).resolve().as_posix()
