import bz2
import gzip

import pytest

from tests.scenarios.streets.maps import BLOCKS, blocks, osm_xml
from wastetwin.scenarios.faults import InputError
from wastetwin.scenarios.streets.osm import read_map

WAYS = {"abc": {"name": "Rue de l'Été", "width": "4 m"}, "be": {}, "def": {"railway": "rail"}}
XML = osm_xml(BLOCKS, WAYS)


def ways_first(xml):
    *head, last = xml.splitlines()
    return "\n".join([*head[:2], *reversed(head[2:]), last])


@pytest.mark.parametrize(
    "content",
    [
        XML.encode(),
        XML.encode("utf-8-sig"),
        XML.encode("utf-16"),
        f"\n  {XML.partition('?>')[2]}".encode(),
        gzip.compress(XML.encode()),
        bz2.compress(XML.encode()),
        ways_first(XML).encode(),
        XML.replace("</osm>", XML.split("\n", 2)[2]).encode(),
        osm_xml(BLOCKS, WAYS, sign=-1).encode(),
    ],
    ids=["plain", "bom", "utf16", "bare", "gzip", "bzip2", "overpass", "merged", "editor"],
)
def test_every_form_reads_alike_whatever_its_name(tmp_path, content):
    (tmp_path / "map").write_bytes(content)
    street_map = read_map(tmp_path / "map")
    found = {(way.name, way.width_m, len(way.positions)) for way in street_map.streets}
    assert found == {("Rue de l'Été", 4, 3), ("", 5, 2)}
    assert len(street_map.rails) == 1


def test_a_gap_in_a_clipped_way_is_not_bridged(metres):
    ways = {"waXbc": {}, "ad": {}, "de": {}, "eb": {}, "XY": {}}
    assert metres(osm_xml(BLOCKS, ways), "w", "c") == (1600, 1600)


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (b"", "is empty"),
        (b"id,lon,lat\n", "not an OpenStreetMap file"),
        (b"<html><body>Too many requests</body></html>", "not OpenStreetMap data"),
        (XML.encode()[:-200], "damaged"),
        (gzip.compress(XML.encode())[:-40], "damaged"),
        (XML.replace('lat="0.0000000"', 'lat="north"').encode(), "damaged"),
        (XML.replace('id="97"', 'id="a"').encode(), "damaged"),
        (XML.replace('id="97"', 'id="97" timestamp="today"').encode(), "damaged"),
        (XML.replace("Rue", "Rue" * 400).encode(), "damaged"),
        (osm_xml(BLOCKS, {}).encode(), "holds no streets"),
        (osm_xml({}, WAYS).encode(), "holds no streets"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused(tmp_path, content, problem):
    (tmp_path / "town.osm.pbf").write_bytes(content)
    with pytest.raises(InputError, match=rf"town\.osm\.pbf: .*{problem}"):
        read_map(tmp_path / "town.osm.pbf")


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    for path in (tmp_path / "none.osm", tmp_path):
        with pytest.raises(InputError, match="cannot be opened"):
            read_map(path)


def test_half_a_download_is_refused(tmp_path, public_data):
    whole = (public_data / "real/osm/monaco_2020.osm.pbf").read_bytes()
    (tmp_path / "map.pbf").write_bytes(whole[: len(whole) // 2])
    with pytest.raises(InputError, match="damaged"):
        read_map(tmp_path / "map.pbf")


def test_an_edited_map_is_read_again(metres):
    assert metres(blocks(), "a", "b") == (400, 400)
    assert metres(blocks(ab={"oneway": "yes"}), "a", "b") == (400, 1000)
