"""Uniform and normal numbers from a counter.

A stream is one 64-bit counter. Each function takes it and returns it moved on, beside the number.
The bits are SplitMix64's (Steele, Lea and Flood, 2014), and the normals come from a ziggurat
(Marsaglia and Tsang, 2000).
"""

import math
from typing import TypeAlias

import numpy as np

from wastetwin.scenarios.arrays import Floats
from wastetwin.scenarios.jit import inlined, subkernel

Stream: TypeAlias = np.uint64

_STEP = np.uint64(0x9E3779B97F4A7C15)
_REPEAT_STEP = np.uint64(0xD1342543DE82EF95)
_LAYERS = 256
_TAIL_START = 3.6541528853610088  # where 256 layers of equal area close exactly at the peak


def _layer_edges() -> Floats:
    """Half-widths of the layers from the base up. The base is widened to hold the tail's area."""
    height = math.exp(-(_TAIL_START**2) / 2)
    area = _TAIL_START * height + math.sqrt(math.pi / 2) * math.erfc(_TAIL_START / math.sqrt(2))
    edges = [area / height, _TAIL_START]
    while len(edges) < _LAYERS:
        height += area / edges[-1]
        edges.append(math.sqrt(-2 * math.log(height)))
    return np.array([*edges, 0.0])


_EDGE = _layer_edges()
_HEIGHT = np.exp(-(_EDGE**2) / 2)


@inlined
def open_stream(day_key: int, key: int, repeat: int) -> Stream:
    return np.uint64(day_key) + np.uint64(key) + np.uint64(repeat) * _REPEAT_STEP


@inlined
def next_bits(stream: Stream) -> tuple[np.int64, Stream]:
    stream += _STEP
    bits = (stream ^ (stream >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits ^ (bits >> np.uint64(31))), stream


@inlined
def uniform(stream: Stream) -> tuple[float, Stream]:
    """Strictly between 0 and 1."""
    bits, stream = next_bits(stream)
    return (float(bits >> 12) + 0.5) * 2.0**-52 + 0.5, stream


@inlined
def normal(stream: Stream) -> tuple[float, Stream]:
    layer, z, stream = _point_in_a_layer(stream)
    if abs(z) < _EDGE[layer + 1]:  # 98.5% of draws end here
        return z, stream
    return _normal_from_the_rim(layer, z, stream)


@inlined
def _point_in_a_layer(stream: Stream) -> tuple[np.int64, float, Stream]:
    """The low bits pick the layer, and the high bits the signed position in it."""
    bits, stream = next_bits(stream)
    layer = bits & (_LAYERS - 1)
    return layer, float(bits >> 11) * 2.0**-52 * _EDGE[layer], stream


@subkernel
def _normal_from_the_rim(layer: np.int64, z: float, stream: Stream) -> tuple[float, Stream]:
    while abs(z) >= _EDGE[layer + 1]:
        if layer == 0:
            beyond, stream = _tail_excess(stream)
            return math.copysign(_TAIL_START + beyond, z), stream
        up, stream = uniform(stream)
        if _HEIGHT[layer] + up * (_HEIGHT[layer + 1] - _HEIGHT[layer]) < math.exp(-z * z / 2):
            break
        layer, z, stream = _point_in_a_layer(stream)
    return z, stream


@subkernel
def _tail_excess(stream: Stream) -> tuple[float, Stream]:
    while True:
        u, stream = uniform(stream)
        v, stream = uniform(stream)
        beyond = -math.log(u) / _TAIL_START
        if -2 * math.log(v) > beyond * beyond:
            return beyond, stream
