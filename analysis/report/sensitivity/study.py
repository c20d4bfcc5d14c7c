"""What the sensitivity report is drawn from."""

from dataclasses import dataclass

from wastetwin.analysis.measures import Measure, measure
from wastetwin.analysis.provenance import Provenance
from wastetwin.analysis.sensitivity.study import Design, Findings
from wastetwin.analysis.territories import Territories
from wastetwin.scenarios.model.scenario import Scenario


@dataclass(frozen=True)
class SensitivityStudy:
    scenario: Scenario
    metric: str
    design: Design
    findings: Findings
    searches: int  # at each point where the plan was made again
    provenance: Provenance
    plan_sha256: str
    options: str  # of the command that repeats the study
    violations: tuple[str, ...] = ()  # of the held plan
    territories: Territories | None = None  # likewise
    warnings: tuple[str, ...] = ()

    @property
    def measure(self) -> Measure:
        return measure(self.metric, self.scenario.settings.currency)

    @property
    def subject(self) -> str:
        """The metric, as a sentence names it."""
        label = self.measure.label
        if self.metric.startswith("cost_"):
            return f"the cost of {label.lower()}"
        return in_sentence(label)


def in_sentence(label: str) -> str:
    """With a small first letter, unless it is an abbreviation."""
    return label if label[:2].isupper() else label[0].lower() + label[1:]


def treatment(replanned: bool) -> str:
    return "plan made again" if replanned else "plan held"
