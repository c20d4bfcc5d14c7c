"""The report of a run: `report.html`."""

from wastetwin.analysis.report.study import Alternative, RunStudy

__all__ = ["Alternative", "RunStudy", "render_run_report"]


def render_run_report(study: RunStudy) -> str:
    """The whole page, which needs no other file and no network."""
    raise NotImplementedError
