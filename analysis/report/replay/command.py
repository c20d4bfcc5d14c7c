"""The command line that replays a day, for a reader to copy."""

import shlex
from collections.abc import Sequence

from wastetwin.analysis.provenance import Provenance


def replay_command(scenario: str, plan: str, choice: Sequence[str], study: Provenance) -> str:
    """`choice` holds the options that name the day."""
    changes = [
        word for key, value in study.overrides.items() for word in ("--set", f"{key}={value}")
    ]
    return shlex.join(["wastetwin", "replay", scenario, plan, *choice, *changes, "--out", "replay"])


def pick_options(pick: str, study: Provenance) -> list[str]:
    return ["--pick", pick, "--days", str(study.days), "--seed", str(study.seed)]
