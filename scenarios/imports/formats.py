"""The formats that `import` reads."""

from collections.abc import Callable
from pathlib import Path

from wastetwin.scenarios.faults import refusal, suggest
from wastetwin.scenarios.imports.cordeau import read_cordeau
from wastetwin.scenarios.imports.instance import Instance, require_sound
from wastetwin.scenarios.imports.kim import read_kim
from wastetwin.scenarios.imports.prodhon import read_prodhon
from wastetwin.scenarios.imports.prp import read_prp
from wastetwin.scenarios.imports.pvrpif import read_pvrpif
from wastetwin.scenarios.imports.solomon import read_solomon
from wastetwin.scenarios.imports.source import Source
from wastetwin.scenarios.imports.vrplib import read_vrplib, read_vrpsd
from wastetwin.scenarios.imports.writer import instance_files
from wastetwin.scenarios.write.draft import Draft

READERS: dict[str, Callable[[Source], Instance]] = {
    "cordeau": read_cordeau,
    "vrplib": read_vrplib,
    "solomon": read_solomon,
    "kim": read_kim,
    "vrpsd": read_vrpsd,
    "prodhon": read_prodhon,
    "pvrpif": read_pvrpif,
    "prp": read_prp,
}


def import_files(format_name: str, path: Path) -> Draft:
    """Raises InputError."""
    if format_name not in READERS:
        problem = f"'{format_name}' is not a format that can be imported"
        raise refusal("", "FORMAT", problem, suggest(format_name, READERS))
    source = Source(path, format_name)
    instance = READERS[format_name](source)
    require_sound(source, instance)
    notes = [
        f"{instance.name}, imported from {path.name} ({format_name}): {_sizes(instance)}.",
        f"The cost is {instance.objective}.",
        instance.units,
    ]
    return Draft(instance_files(instance, " ".join(notes)), notes, source.warnings)


def _sizes(instance: Instance) -> str:
    sizes = {
        "stop": len(instance.stops),
        "depot": len(instance.depots),
        "disposal site": len(instance.facilities),
        "vehicle type": len(instance.vehicle_types),
    }
    return ", ".join(f"{n:,} {noun}{'s' * (n > 1)}" for noun, n in sizes.items() if n)
