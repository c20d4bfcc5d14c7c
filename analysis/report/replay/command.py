"""The command line that replays a day, for a reader to copy."""

import shlex
from collections.abc import Sequence
from itertools import pairwise

from wastetwin.analysis.provenance import Provenance
from wastetwin.scenarios.model.scenario import Scenario


def replay_command(scenario: str, plan: str, choice: Sequence[str], study: Provenance) -> str:
    """`choice` holds the options that name the day."""
    changes = [
        word for key, value in study.overrides.items() for word in ("--set", f"{key}={value}")
    ]
    return shlex.join(["wastetwin", "replay", scenario, plan, *choice, *changes, "--out", "replay"])


def pick_options(pick: str, study: Provenance) -> list[str]:
    return ["--pick", pick, "--days", str(study.days), "--seed", str(study.seed)]


def replay_advice(scenario: Scenario, plan: str, choice: Sequence[str], study: Provenance) -> str:
    """The command or, for a scenario that no file holds, the call in Python."""
    if not (scenario.stops.law or scenario.stops.frame_csv):
        return replay_command("SCENARIO", plan, choice, study)
    arguments = []
    for word, following in pairwise([*choice, "--"]):
        if word.startswith("--"):
            value = following if following.isdecimal() else repr(following)
            arguments.append(f"{word[2:]}={True if following.startswith('--') else value}")
    arguments += ["overrides=overrides"] * bool(study.overrides)
    return f"wastetwin.replay(scenario, plan, {', '.join(arguments)}, out='replay')"
