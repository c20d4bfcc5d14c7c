"""What has been released keeps working, and all that is public is typed and documented."""

import dataclasses
import inspect
import json
import re
from pathlib import Path

import pytest

import wastetwin

ROOT = Path(__file__).parents[2]
NAMES = [name for name in wastetwin.__all__ if name != "__version__"]
MODELS = ("Scenario", "Plan", "InputError")  # of these, only what the page names is public


def parameters(function):
    """As `name`, `name=default`, and with a star before those that must be named."""

    def shown(it):
        default = "..." if callable(it.default) else repr(it.default)
        stars = {it.KEYWORD_ONLY: "*", it.VAR_KEYWORD: "**"}.get(it.kind, "")
        return stars + it.name + ("" if it.default is it.empty else f"={default}")

    return [shown(it) for it in inspect.signature(function).parameters.values()]


def members(kind):
    names = {*dir(kind), *(it.name for it in dataclasses.fields(kind))}
    return sorted(name for name in names if not name.startswith("_"))


def interface(name):
    thing = getattr(wastetwin, name)
    if name in MODELS:
        return []
    return members(thing) if inspect.isclass(thing) else parameters(thing)


def test_the_released_interface_stands():
    """The file is that of release 0.1.0. Add to it at a release, and never change an entry."""
    released = json.loads((ROOT / "tests" / "data" / "interface.json").read_text())
    for name, entries in released.items():
        now = interface(name)
        assert set(entries) <= set(now), name
        if not inspect.isclass(getattr(wastetwin, name)):
            positional = [it for it in entries if not it.startswith("*")]
            assert now[: len(positional)] == positional, name
            assert all("=" in it for it in set(now) - set(entries)), name


@pytest.mark.parametrize("name", NAMES)
def test_each_name_is_typed_and_in_the_reference(name):
    thing, page = getattr(wastetwin, name), (ROOT / "docs" / "python.md").read_text("utf-8")
    assert re.search(rf"`{name}\b", page)
    assert thing.__doc__
    if name in MODELS:
        return
    if inspect.isclass(thing):
        wanted = members(thing)
    else:
        signature = inspect.signature(thing)
        hints = [
            signature.return_annotation,
            *(p.annotation for p in signature.parameters.values()),
        ]
        assert signature.empty not in hints
        wanted = list(signature.parameters)
        page = re.search(rf"^\| `{name}\(.*", page.partition("## Functions")[2], re.MULTILINE)[0]
    words = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", page))))
    assert set(wanted) - {"table"} - words == set()
