"""Two depots on a line, with one site between them. Its areas are worked by hand.

The station is at 0 km, the site at 8 and the yard at 10. A visit from the station drives 16 km. One
from the yard drives 4, and its load goes on at 20 km for each 100 kg.

|         | Visits | kg | From the station | From the yard   |
| paper   | 2      | 65 | 2 x 16 = 32      | 2 x (4 + 13) = 34 |
| plastic | 1      | 10 | 16               | 4 + 2 = 6       |

So areas by stream drive 38 km. With one depot, paper's station gives 48, and the yard 40.
"""

from tests.support import write_scenario

BY_HAND_KM = {"today": 48, "by-stream": 38, "by-depot": 40}
STOPS = [
    {"id": name, "x": 8, "y": 0, "kg": kg, "stream": name, "site": "green", "depot": "station"}
    for name, kg in (("paper", 65), ("plastic", 10))
]


def line_town(folder, stops=STOPS, **changes):
    truck = {"capacity_kg": 100, "speed_kmh": 60, "cost_per_km": 1, "co2_kg_per_km": 1}
    fleet = {"paper": 1, "plastic": 1}
    document = {
        "travel": {"kind": "plane"},
        "calendar": {"days": 14, "weekdays": ["mon", "tue"]},
        "streams": {"paper": {"frequency": 2}, "plastic": {"frequency": 1}},
        "shifts": {"day": {"start": "08:00", "end": "16:00"}},
        "vehicles": {name: truck | {"streams": [name]} for name in fleet},
        "depots": {
            "station": {"x": 0, "y": 0, "fleet": fleet},
            "yard": {"x": 10, "y": 0, "fleet": fleet},
        },
        "outbound": truck | {"station": "station", "cost_per_km": 2, "co2_kg_per_km": 3},
    }
    tables = {key: table for key, table in (document | changes).items() if table is not None}
    return write_scenario(folder, tables, stops)
