"""What each metric is called on a page, and in which unit it is shown."""

from typing import NamedTuple

from wastetwin.analysis.numbers import decimals_for, fixed, number, with_unit

_COSTS = {
    "cost": "Total cost",
    "cost_fixed": "Vehicles",
    "cost_travel": "Driving",
    "cost_labour": "Crews",
    "cost_overtime": "Overtime",
    "cost_processing": "Processing",
    "cost_windows": "Missed windows",
    "cost_unserved": "Waste left",
    "cost_fuel": "Fuel",
    "cost_waiting": "Waiting",
    "cost_sites": "Depots and facilities",
    "cost_outbound": "Transfer to sorting",
    "cost_haul_packing": "Packing",
    "cost_haul_road": "Container trucks",
    "cost_haul_loading": "Train loading",
    "cost_haul_rail": "Trains",
    "cost_haul_gate": "Gate fees",
    "cost_haul_windows": "Late trains",
    "cost_haul_waiting": "Packs waiting",
}
_RISK = ("per 1,000 days", 1000.0, 2)
_TONNES = ("t", 0.001, 3)
_QUANTITIES: dict[str, tuple[str, str, float, int]] = {
    "co2_kg": ("CO₂", "kg", 1, 3),
    "fuel_l": ("Fuel", "l", 1, 3),
    "energy_kwh": ("Work at the wheels", "kWh", 1, 3),
    "fuel_kwh": ("Energy of the fuel", "kWh", 1, 3),
    "outbound_km": ("Outbound distance", "km", 1, 3),
    "outbound_min": ("Outbound time", "min", 1, 2),
    "outbound_co2_kg": ("Outbound CO₂", "kg", 1, 3),
    "outbound_fuel_kwh": ("Outbound energy of the fuel", "kWh", 1, 3),
    "nox_g": ("NOx", "g", 1, 3),
    "pm_g": ("Particles", "g", 1, 3),
    "co_g": ("CO", "g", 1, 3),
    "hc_g": ("Hydrocarbons", "g", 1, 3),
    "pb_g": ("Lead", "mg", 1000, 3),
    "no2e_g": ("NO₂ equivalent", "g", 1, 3),
    "drive_min": ("Driving time", "min", 1, 2),
    "inconvenience_min": ("Off the window, weighted by waste", "min", 1, 3),
    "hours_spread_min": ("Longest less shortest route", "min", 1, 2),
    "site_distance_km": ("Nearest home to a treatment site", "km", 1, 3),
    "km": ("Collection distance", "km", 1, 3),
    "haul_road_km": ("Haul by road", "km", 1, 3),
    "haul_rail_km": ("Haul by rail", "km", 1, 3),
    "accidents": ("Road accidents", *_RISK),
    "rail_accidents": ("Rail accidents", *_RISK),
    "collected_kg": ("Waste collected", *_TONNES),
    "unserved_kg": ("Waste left", "kg", 1, 3),
    "missed_windows": ("Missed windows", "stops", 1, 2),
    "early_min": ("Early at stops", "min", 1, 2),
    "late_min": ("Late at stops", "min", 1, 2),
    "overtime_min": ("Overtime", "min", 1, 2),
    "queue_min": ("Queueing to unload", "min", 1, 2),
    "wait_min": ("Waiting", "min", 1, 2),
    "break_min": ("Breaks", "min", 1, 2),
    "breakdowns": ("Breakdowns", "", 1, 2),
    "down_min": ("Lost to breakdowns and accidents", "min", 1, 2),
    "stranded_kg": ("Picked up but not delivered", "kg", 1, 3),
    "carried_in_kg": ("Left from the day before", "kg", 1, 3),
    "forced_unloads": ("Forced unloads", "", 1, 2),
    "missed_trains": ("Missed trains", "", 1, 2),
    "haul_late_min": ("Loading past a window", "min", 1, 2),
    "by_rail_kg": ("Delivered by rail", *_TONNES),
    "by_road_kg": ("Delivered by road", *_TONNES),
    "at_station_kg": ("Still at a station", *_TONNES),
    "at_facility_kg": ("Still at a facility", *_TONNES),
}


class Measure(NamedTuple):
    label: str
    unit: str
    factor: float = 1.0  # from the metric's own unit
    digits: int = 3  # decimals are shown only among the first so many
    period: str = "day"  # that its figures are for

    @property
    def title(self) -> str:
        return f"{self.label}, {self.unit}" if self.unit else self.label

    @property
    def daily_unit(self) -> str:
        return f"{self.unit or self.label.lower()} a {self.period}"

    def amount(self, value: float) -> str:
        return with_unit(number(value * self.factor, self.digits), self.unit)

    def part(self, value: float) -> str:
        """One of several amounts in a sentence, which needs less precision than their total."""
        return with_unit(number(value * self.factor, 2), self.unit)

    def change(self, value: float) -> str:
        sign = "+" if value > 0 else ""
        return sign + self.amount(value)

    def figure(self, value: float, like: float, signed: bool = False) -> str:
        """With the decimals that suit `like`, so that figures side by side line up."""
        return fixed(value * self.factor, self._decimals(like), signed)

    def interval(self, ends: tuple[float, float], like: float, signed: bool = False) -> str:
        """With more decimals where the ends would look the same, or one would look like zero."""
        least = self._decimals(like)
        for decimals in range(least, least + 3):
            low, high = (fixed(end * self.factor, decimals, signed) for end in ends)
            if low != high and not (signed and "0" in (low, high)):
                break
        return self.figure(ends[0], like, signed) if low == high else f"{low} to {high}"

    def give_or_take(self, mean: float, margin: float, like: float, signed: bool = False) -> str:
        """Such as "7,377 ±123". A margin that rounds to nothing is left out."""
        shown, give = self.figure(mean, like, signed), self.figure(margin, like)
        return shown if give == "0" else f"{shown} ±{give}"

    def _decimals(self, like: float) -> int:
        return decimals_for(like * self.factor, self.digits)


def measure(metric: str, currency: str, period: str = "day") -> Measure:
    found = _daily_measure(metric, currency)
    unit = f"per 1,000 {period}s" if found.unit == _RISK[0] else found.unit
    return found._replace(unit=unit, period=period)


def _daily_measure(metric: str, currency: str) -> Measure:
    if metric == "cost" or metric.startswith("cost_"):
        plain = metric.removeprefix("cost_").replace("_", " ").capitalize()
        return Measure(_COSTS.get(metric, plain), currency)
    if metric in _QUANTITIES:
        return Measure(*_QUANTITIES[metric])
    name, _, unit = metric.rpartition("_")
    name, unit = (name, unit) if unit in ("kg", "km", "min") else (metric, "")
    return Measure(name.replace("_", " ").capitalize(), unit)
