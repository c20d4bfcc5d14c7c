import pytest

from tests.scenarios.streets.maps import BLOCKS, TRUCK, full_table, travel_in
from wastetwin.scenarios.streets import table_cache


@pytest.fixture(autouse=True)
def stored_tables(tmp_path, monkeypatch):
    folder = tmp_path / "tables"
    folder.mkdir()
    monkeypatch.setattr(table_cache, "cache_folder", lambda _: folder)
    return folder


@pytest.fixture
def metres(tmp_path):
    """The way from one point to another and the way back, each to the nearest metre."""

    def there_and_back(xml, origin, target, vehicle=TRUCK):
        points = [BLOCKS.get(origin, origin), BLOCKS.get(target, target), BLOCKS["a"]]
        km = full_table(travel_in(tmp_path, xml, points), vehicle).km
        return round(1000 * km[0, 1], 0), round(1000 * km[1, 0], 0)

    return there_and_back
