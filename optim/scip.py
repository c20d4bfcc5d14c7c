"""What all our integer models ask of SCIP."""

from collections.abc import Mapping

# With few rows and many columns, branching is far quicker than presolving and cuts.
BRANCHING_ALONE = {
    "presolving/maxrounds": 0,
    "presolving/maxrestarts": 0,
    "separating/maxroundsroot": 0,
    "separating/maxrounds": 0,
}


def scip_settings(settings: Mapping[str, object]) -> str:
    """As it reads them. Left to itself, it swallows Ctrl-C and says so on standard output."""
    pairs = {**settings, "misc/catchctrlc": "FALSE"}.items()
    return "".join(f"{key} = {value}\n" for key, value in pairs)
