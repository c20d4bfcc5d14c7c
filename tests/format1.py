"""The sample files of format 1, as they are written and as they are read."""

import json
import tomllib
from functools import cache
from pathlib import Path

from pydantic import BaseModel

from wastetwin.scenarios.model.day_state import DayState
from wastetwin.scenarios.read.plan_file import load_plan
from wastetwin.scenarios.read.scenario_file import load_scenario

SAMPLES = Path(__file__).parent / "data" / "format1"
NAMES = sorted(it.name for it in SAMPLES.iterdir() if it.is_dir())


def document_in(file):
    """As JSON holds it: TOML's own dates and times become text."""
    parse = tomllib.loads if file.suffix == ".toml" else json.loads
    return json.loads(json.dumps(parse(file.read_text(encoding="utf-8")), default=str))


@cache
def written_tables():
    """Each table in the samples, with its kind of file and the model that reads it."""
    readers = {
        "scenario": lambda file: load_scenario(file).settings,
        "plan": load_plan,
        "state": lambda file: DayState.model_validate(document_in(file)),
    }
    return [
        (kind, *found)
        for kind, read in readers.items()
        for file in sorted(SAMPLES.glob(f"*/{kind}.*"))
        for found in _tables(document_in(file), read(file))
    ]


def _tables(written, read):
    if isinstance(read, BaseModel):
        yield type(read), written
        read = dict(read)
    if isinstance(written, dict) and isinstance(read, dict):
        by_text = {str(key): value for key, value in read.items()}
        for key in written:
            yield from _tables(written[key], by_text[key])
    elif isinstance(written, list):
        for pair in zip(written, read, strict=True):
            yield from _tables(*pair)
