import pytest

from tests.support import write_scenario
from wastetwin.analysis.provenance import inputs_sha256, provenance_of, without_folders
from wastetwin.scenarios.read.scenario_file import load_scenario, with_overrides


def test_the_hash_ignores_folders_file_names_comments_and_line_ends(hamlet, hamlet_copy):
    stops, settings = hamlet_copy / "stops.csv", hamlet_copy / "scenario.toml"
    (hamlet_copy / "bins.csv").write_bytes(stops.read_bytes().replace(b"\n", b"\r\n"))
    settings.write_text("# Ours\n" + settings.read_text().replace("stops.csv", "bins.csv"))
    assert inputs_sha256(load_scenario(hamlet_copy)) == inputs_sha256(hamlet)


def test_the_hash_changes_with_a_setting_or_a_stop(hamlet, hamlet_copy):
    stops = hamlet_copy / "stops.csv"
    stops.write_text(stops.read_text().replace("h2,6,0,300", "h2,6,0,301"))
    faster = with_overrides(hamlet, {"vehicles.truck.speed_kmh": 16})
    assert len(set(map(inputs_sha256, (hamlet, faster, load_scenario(hamlet_copy))))) == 3


def test_the_hash_changes_with_the_matrix(tmp_path):
    document = {
        "travel": {"kind": "matrix", "file": "legs.csv"},
        "shifts": {"day": {"start": "08:00", "end": "12:00"}},
        "vehicles": {"truck": {"capacity_kg": 100, "speed_kmh": 10}},
        "depots": {"yard": {"fleet": {"truck": 1}}},
    }
    hashes = set()
    for km in (5, 6):
        (tmp_path / "legs.csv").write_text(f"from,to,km\nyard,s,{km}\ns,yard,7\n")
        hashes.add(inputs_sha256(write_scenario(tmp_path, document, [{"id": "s", "kg": 1}])))
    assert len(hashes) == 2


@pytest.mark.parametrize("key", ["stops", "travel.file", "haul.stations.a.timetable.feed"])
def test_an_override_names_a_file_without_its_folder(hamlet, tmp_path, key):
    provenance = provenance_of(hamlet, 1, 10, overrides={key: str(tmp_path / "mine.csv")})
    assert provenance.overrides == {key: "mine.csv"}


def test_a_warning_loses_the_folder_of_a_file_kept_elsewhere(hamlet, tmp_path):
    (levels := tmp_path / "levels.csv").write_text("id,kg\nh1,5\n")
    town = with_overrides(hamlet, {"demand.levels": str(levels)})
    [warning] = (it for it in town.warnings if str(levels) in it)
    assert without_folders(warning, town).startswith("levels.csv has nothing for")


def test_a_scenario_keeps_the_hash_of_its_stored_results(hamlet):
    assert inputs_sha256(hamlet) == (
        "85038677cd0d4f19e52df12bf081d42102c64321b6259f0e577dacfab25c615f"
    )
