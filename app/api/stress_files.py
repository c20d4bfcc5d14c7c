"""The files that `stress --out` writes."""

from wastetwin.analysis.provenance import plan_sha256
from wastetwin.analysis.stress.wording import short_names
from wastetwin.api.csv_text import csv_text
from wastetwin.api.output import RESULTS_FILE, Content, json_text
from wastetwin.api.stress_request import Request
from wastetwin.api.stress_result import StressResult

_DAYS_FILE, _CASES_FILE, _PAGE_FILE = "days.csv", "cases.csv", "stress.html"
STRESS_FILES = (RESULTS_FILE, _DAYS_FILE, _CASES_FILE, _PAGE_FILE)


def stress_files(result: StressResult, request: Request) -> dict[str, Content]:
    from wastetwin.api.stress_tables import days_csv

    return {
        RESULTS_FILE: json_text(result.to_dict()),
        _DAYS_FILE: days_csv(result._summaries()),
        _CASES_FILE: csv_text(result.cases),
        _PAGE_FILE: _page(result, request),
    }


def _page(result: StressResult, request: Request) -> str:
    from wastetwin.analysis.report.stress_report import StressPage, render_stress_report

    assert result._study
    page = StressPage(
        scenario=result.scenario,
        plans=result._names(),
        study=result._study,
        skipped=result.skipped_cases,
        breaking_points=[it.breaking_point for it in result._plans if it.breaking_point],
        territories=[it.priced.territories for it in result._plans],
        violations=result.violations,
        warnings=result.warnings,
        provenance=result._provenance,
        repeat=_to_repeat(result, request),
    )
    return render_stress_report(page)


def _to_repeat(result: StressResult, request: Request) -> dict[str, str]:
    """A precision only chose the number of days, which the page gives."""
    options = [f"--engine {result._engine}"]
    if request.cases:
        options.append(f"--cases {','.join(request.cases)}")
    if level := request.level:
        options.append(f"--breaking-point {level.service}={level.percent:g}%")
    hashes = {
        f"Hash of {name}": plan_sha256(it.priced.plan)
        for name, it in zip(short_names(result._names()), result._plans, strict=True)
    }
    return hashes | {"Options": " ".join(options)}
