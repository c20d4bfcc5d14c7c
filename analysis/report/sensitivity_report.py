"""The report of a sensitivity study: one page that opens offline."""

from wastetwin.analysis.numbers import counted
from wastetwin.analysis.provenance import without_folders
from wastetwin.analysis.report.parts.crews import territory_table
from wastetwin.analysis.report.parts.page import render_page
from wastetwin.analysis.report.sensitivity import charts, sentences, tables
from wastetwin.analysis.report.sensitivity.study import SensitivityStudy


def render_sensitivity_report(study: SensitivityStudy) -> str:
    scenario, found = study.scenario, study.findings
    factors = {it.factor for it in (*found.tornado, *found.sweeps)}
    if found.morris or found.sobol:
        factors |= {*study.design.joint_factors}
    return render_page(
        "sensitivity.html",
        title=scenario.settings.name,
        study=study,
        scope=[
            counted(len(scenario.stops), "stop"),
            counted(len({it.name for it in factors}), "factor"),
            counted(study.provenance.days, "day"),
            study.measure.title,
        ],
        headline=sentences.headline(study),
        lead=sentences.lead(study),
        drivers=sentences.drivers(study),
        together=sentences.together(study),
        factors=tables.factors([it for it in study.design.factors if it in factors]),
        territories=study.territories and territory_table({"The plan": study.territories}),
        warnings=[without_folders(text, scenario) for text in study.warnings],
        provenance=study.provenance,
        repeat={"Plan’s hash (SHA-256)": study.plan_sha256, "Options": study.options},
        **_one_at_a_time(study),
        **_all_at_once(study),
    )


def _one_at_a_time(study: SensitivityStudy) -> dict[str, object]:
    tornado, sweeps, unit = study.findings.tornado, study.findings.sweeps, study.measure
    return {
        "tornado": [charts.tornado(tornado, unit)] if any(it.swing for it in tornado) else [],
        "ends": tables.ends(tornado, unit),
        "steps": tables.effects("Every step, with its interval", tornado, unit),
        "sweeps": [
            (charts.sweep(curve, unit), tables.effects("Change from now", [curve], unit))
            for curve in sweeps
        ],
    }


def _all_at_once(study: SensitivityStudy) -> dict[str, object]:
    screened, unit, replanned = study.findings.morris, study.measure, study.design.replan
    shares = study.findings.sobol.shares if study.findings.sobol else []
    moved = any(it.mu_star.value for it in screened)
    return {
        "sobol": [charts.sobol(shares)] if any(it.total.value for it in shares) else [],
        "shares": tables.sobol(shares, replanned),
        "morris": [charts.morris(screened, unit)] if moved else [],
        "screened": tables.morris(screened, unit, replanned),
    }
