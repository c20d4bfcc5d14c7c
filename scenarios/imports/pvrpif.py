"""The periodic instances of Taverna and Tilk: GeoJSON with a matrix of travel times."""

from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from wastetwin.scenarios.imports.instance import Fleet, Instance, Node, VehicleType
from wastetwin.scenarios.imports.source import Line, Source
from wastetwin.scenarios.model.base import Count, NonNegative, Ordinal, Positive
from wastetwin.scenarios.model.calendar import Days
from wastetwin.scenarios.read.json_text import parse_json
from wastetwin.scenarios.read.validation import validated

_KINDS = ("customer", "depot", "intermediateFacility")
_UNITS = "A minute of travel is written as a km, at 60 km/h, and a unit of demand as a kg."


class _Part(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


class _Info(_Part):
    vehicles: Ordinal = Field(alias="numVehicles")
    route_min: Positive = Field(alias="maxDuration")
    capacity: Positive = Field(alias="maxCapacity")
    days: Days = Field(alias="planningHorizon")


class _Properties(_Part):
    id: Count
    type: Literal["customer", "depot", "intermediateFacility"]
    frequency: Annotated[int, Field(ge=0)]
    demand: NonNegative
    service: NonNegative


class _Point(_Part):
    coordinates: tuple[
        Annotated[float, Field(ge=-180, le=180)], Annotated[float, Field(ge=-90, le=90)]
    ]


class _Feature(_Part):
    properties: _Properties
    geometry: _Point


class _File(_Part):
    info: _Info
    features: list[_Feature]
    duration: list[list[NonNegative]]


def read_pvrpif(source: Source) -> Instance:
    document = parse_json(str(source.path), source.text)
    file = validated(_File, document, lambda _: str(source.path))
    _require_whole(source, file)
    stops, depots, facilities = (
        [_node(it) for it in file.features if it.properties.type == kind] for kind in _KINDS
    )
    order = [int(node.id) for node in (*stops, *depots, *facilities)]
    vehicle = VehicleType(capacity_kg=file.info.capacity, max_route_min=file.info.route_min)
    return Instance(
        name=source.path.stem,
        objective=f"the minutes of travel over its {file.info.days} days",
        stops=stops,
        depots=depots,
        fleet=Fleet({(depot.id, vehicle): file.info.vehicles for depot in depots}),
        facilities=facilities,
        matrix_km=np.array(file.duration)[np.ix_(order, order)],
        geographic=True,
        days=file.info.days,
        units=_UNITS,
    )


def _require_whole(source: Source, file: _File) -> None:
    count, places = len(file.features), [it.properties for it in file.features]
    if not places:
        raise source.refusal(None, "it has no features")
    if sorted(it.id for it in places) != list(range(count)):
        source.fault(None, "the features' ids do not run from 0, each once")
    if {len(file.duration), *map(len, file.duration)} != {count}:
        source.fault(None, f"'duration' is not a square matrix of its {count} features")
    for it in places:
        if it.type == "customer" and not 1 <= it.frequency <= file.info.days:
            remedy = f"Write a number from 1 to {file.info.days}."
            source.fault(None, f"the frequency of {it.id} is {it.frequency}", remedy)
    source.raise_faults()


def _node(feature: _Feature) -> Node:
    it, nowhere = feature.properties, Line(0, "")
    position = feature.geometry.coordinates
    return Node(str(it.id), nowhere, *position, it.demand, it.service, frequency=it.frequency)
