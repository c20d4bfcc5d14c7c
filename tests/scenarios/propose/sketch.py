"""Small towns, drawn in metres, and the scenarios proposed for them."""

from itertools import count
from xml.sax.saxutils import quoteattr

from tests.scenarios.streets.maps import DEGREE_M, lon_lat
from wastetwin.optim.budget import Budget
from wastetwin.optim.collection import plan_collection
from wastetwin.scenarios.checker.verdict import check_plan
from wastetwin.scenarios.propose.draft import propose_files
from wastetwin.scenarios.read.scenario_file import load_scenario


def _tags(tags):
    pairs = ((key.replace("__", ":"), str(value)) for key, value in tags.items())
    return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in pairs)


def square(x, y, side):
    corners = ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))
    return [(x + east * side / 2, y + north * side / 2) for east, north in corners]


class Sketch:
    """It begins as High Street, from 0 to 600 m east. In a tag's key, __ stands for a colon."""

    def __init__(self, sign=1, highway="residential"):
        self.ids, self.shared = count(sign, sign), {}
        self.nodes, self.ways, self.relations = [], [], []
        self.way([(0, 0), (300, 0), (600, 0)], highway=highway, name="High Street")

    def node(self, point, **tags):
        number, (lon, lat) = next(self.ids), lon_lat(point)
        self.nodes.append(
            f'<node id="{number}" lon="{lon:.7f}" lat="{lat:.7f}">{_tags(tags)}</node>'
        )
        return number

    def way(self, points, **tags):
        self.shared |= {point: self.node(point) for point in points if point not in self.shared}
        number, refs = next(self.ids), "".join(f'<nd ref="{self.shared[p]}"/>' for p in points)
        self.ways.append(f'<way id="{number}">{refs}{_tags(tags)}</way>')
        return number

    def building(self, x, y, side=10, **tags):
        return self.way(square(x, y, side), **{"building": "house", **tags})

    def flats(self, x, y, levels):
        """400 m2, so 8 people a level."""
        return self.building(x, y, 20, building="apartments", building__levels=levels)

    def multipolygon(self, roles, **tags):
        members = "".join(f'<member type="way" ref="{w}" role="{r}"/>' for w, r in roles.items())
        tags = _tags({"type": "multipolygon", **tags})
        self.relations.append(f'<relation id="{next(self.ids)}">{members}{tags}</relation>')

    def saved(self, folder):
        lines = ['<osm version="0.6">', *self.nodes, *self.ways, *self.relations, "</osm>"]
        (folder / "town.osm").write_text("\n".join(lines), encoding="utf-8")
        return folder / "town.osm"


def proposed(folder, osm=None, stops=None, crs=None):
    """The scenario as it loads from its own folder, and the draft."""
    draft = propose_files("Town", osm.saved(folder) if isinstance(osm, Sketch) else osm, stops, crs)
    (folder / "new").mkdir(exist_ok=True)
    for name, content in draft.files.items():
        (folder / "new" / name).write_bytes(content)
    return load_scenario(folder / "new"), draft


def metres_of(position):
    return round((position[0] - 10) * DEGREE_M), round(position[1] * DEGREE_M)


def site_at(site):
    return metres_of((site.lon, site.lat))


def planned(scenario, iterations=300):
    """A feasible plan, and the share of the waste that it leaves."""
    plan = plan_collection(scenario, Budget(iterations=iterations, workers=1)).plan
    verdict = check_plan(scenario, plan)
    assert verdict.feasible
    return plan, verdict.metrics["unserved_kg"] / verdict.metrics["generated_kg"]
