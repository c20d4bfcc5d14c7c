"""Reads the manual's pages, sections, tables and examples."""

import re
import shlex
from pathlib import Path

import typer

from wastetwin.cli.commands import app

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
COMMANDS = typer.main.get_command(app).commands


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def examples(text, language):
    return re.findall(f"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def prose(text):
    return re.sub("^```.*?^```", "", text, flags=re.DOTALL | re.MULTILINE)


def section(name, heading):
    """Up to the next heading of the second level."""
    return prose(page(name)).split(f"\n## {heading}\n")[1].split("\n## ")[0]


def rows(text):
    lines = (line for line in text.splitlines() if line.startswith("| "))
    return [[cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in lines]


def quoted_words(text):
    return set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", text))))


def commands_in(text):
    """The arguments of each call of wastetwin in the shell examples."""
    lines = "".join(examples(text, "sh")).replace("\\\n", " ").splitlines()
    calls = (shlex.split(line, comments=True) for line in lines)
    return [call[1:] for call in calls if call[:1] == ["wastetwin"]]


def flags_of(command):
    names = (name for it in COMMANDS[command].params for name in (*it.opts, *it.secondary_opts))
    return {name for name in names if name.startswith("--")}
