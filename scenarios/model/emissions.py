"""What a vehicle burns and emits. docs/emissions.md gives the formulas and their sources."""

import math
from typing import Annotated, Literal, get_args

from pydantic import Field

from wastetwin.scenarios.model.base import Flag, NonNegative, Positive, Table

Efficiency = Annotated[float, Field(strict=True, ge=0.01, le=1)]
EuroClass = Literal["I", "II", "III", "IV", "V", "VI"]
Pollutant = Literal["nox", "pm", "co", "hc", "pb", "no2e"]
POLLUTANTS: tuple[Pollutant, ...] = get_args(Pollutant)

_GRAVITY_M_PER_S2 = 9.81
_KMH_PER_M_PER_S = 3.6

# Grams per kilometre at each of these speeds.
CURVE_KMH = (15.0, 30.0, 60.0)
Curve = tuple[float, float, float]
_BY_SPEED: dict[EuroClass, dict[Pollutant, Curve]] = {
    "I": {"nox": (13.7, 9.3, 7.0), "pm": (0.79, 0.43, 0.26)},
    "II": {"nox": (15.1, 10.2, 7.5), "pm": (0.30, 0.19, 0.14)},
    "III": {"nox": (12.6, 8.3, 6.0), "pm": (0.39, 0.21, 0.13)},
    "IV": {"nox": (7.9, 5.5, 4.2), "pm": (0.069, 0.045, 0.031)},
    "V": {"nox": (13.3, 7.1, 2.8), "pm": (0.091, 0.057, 0.039)},
    "VI": {"nox": (1.20, 0.55, 0.21), "pm": (0.010, 0.006, 0.004)},
}
_AT_ANY_SPEED: dict[EuroClass, dict[Pollutant, float]] = {
    "I": {"hc": 0.193, "co": 0.657, "pb": 5.43e-6, "no2e": 3.3779},
    "II": {"hc": 0.123, "co": 0.537, "pb": 5.22e-6, "no2e": 3.4969},
    "III": {"hc": 0.115, "co": 0.584, "pb": 5.47e-6, "no2e": 2.6359},
    "IV": {"hc": 0.005, "co": 0.047, "pb": 5.17e-6, "no2e": 1.6489},
    "V": {"hc": 0.005, "co": 0.047, "pb": 5.17e-6, "no2e": 0.9358},
    "VI": {"hc": 0.005, "co": 0.047, "pb": 5.17e-6, "no2e": 0.1828},
}


def class_g_per_km(euro_class: EuroClass, pollutant: Pollutant) -> Curve | float:
    return _BY_SPEED[euro_class].get(pollutant) or _AT_ANY_SPEED[euro_class][pollutant]


class Fuel(Table):
    """The physical model. The defaults are those of the pollution-routing literature."""

    kerb_kg: Positive = 6350.0
    price_per_l: NonNegative = 0.0
    co2_kg_per_l: NonNegative = 2.63
    engine_friction_kj_per_rev_l: NonNegative = 0.2
    engine_rev_per_s: NonNegative = 33.0
    engine_displacement_l: NonNegative = 5.0
    drag_coefficient: NonNegative = 0.7
    air_density_kg_per_m3: NonNegative = 1.2041
    frontal_area_m2: NonNegative = 3.912
    rolling_resistance: NonNegative = 0.01
    slope_degrees: Annotated[float, Field(strict=True, ge=0, le=45)] = 0.0
    drivetrain_efficiency: Efficiency = 0.4
    engine_efficiency: Efficiency = 0.9
    fuel_kj_per_g: Annotated[float, Field(strict=True, ge=1, le=200)] = 44.0
    fuel_g_per_l: Annotated[float, Field(strict=True, ge=1, le=2000)] = 737.0
    stopping_kmh: Annotated[float, Field(strict=True, ge=0, le=200)] = 14.5
    lifting_kj_per_kg: NonNegative = 1.0
    idles: Flag = True  # while it loads, unloads and queues

    @property
    def rolling_kj_per_kg_km(self) -> float:
        slope = math.radians(self.slope_degrees)
        return _GRAVITY_M_PER_S2 * (math.sin(slope) + self.rolling_resistance * math.cos(slope))

    @property
    def drag_kj_per_km_kmh2(self) -> float:
        drag = self.drag_coefficient * self.air_density_kg_per_m3 * self.frontal_area_m2 / 2
        return drag / _KMH_PER_M_PER_S**2

    def stopping_kj(self, load_kg: float) -> float:
        """What the brakes waste at one halt."""
        return (self.kerb_kg + load_kg) * (self.stopping_kmh / _KMH_PER_M_PER_S) ** 2 / 2000

    @property
    def l_per_work_kj(self) -> float:
        return self._l_per_kj / (self.drivetrain_efficiency * self.engine_efficiency)

    @property
    def l_per_engine_min(self) -> float:
        kj_per_rev = self.engine_friction_kj_per_rev_l * self.engine_displacement_l
        return kj_per_rev * self.engine_rev_per_s * 60 * self._l_per_kj

    @property
    def kj_per_l(self) -> float:
        return self.fuel_kj_per_g * self.fuel_g_per_l

    @property
    def _l_per_kj(self) -> float:
        return 1 / self.kj_per_l
