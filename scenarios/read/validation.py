"""Validates a document against a model, and words pydantic's complaints as faults."""

import types
import typing
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from wastetwin.scenarios.faults import Fault, InputError, suggest

_Model = TypeVar("_Model", bound=BaseModel)
_Location = Sequence[int | str]

_REMEDIES = {
    "float_type": "Write a number, without quotes or a unit.",
    "bool_type": "Write true or false, without quotes.",
    "int_type": "Write a whole number.",
    "string_type": "Write text, in quotes.",
    "tuple_type": 'Write a list, such as ["a", "b"].',
    "dict_type": "Write a table of keys and values.",
    "model_type": "Write a table of keys and values.",
    "too_short": "Add at least one entry.",
}


def validated(model: type[_Model], document: object, file_of: Callable[[str], str]) -> _Model:
    """`file_of` says where a key came from: the file, or the option that overrode it."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        keyed = [(_key(details["loc"]), details) for details in error.errors()]
        raise InputError(
            Fault(file_of(key), key, *_explained(model, details)) for key, details in keyed
        ) from None


def _key(location: _Location) -> str:
    """`vehicles.truck.speed_kmh` or `routes[2].visits`, counting from 1."""
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in location)
    return "".join(steps).removeprefix(".").removesuffix(".[key]")


def _explained(model: type[BaseModel], details: ErrorDetails) -> tuple[str, str]:
    kind, location = details["type"], details["loc"]
    if kind == "extra_forbidden":
        return "unknown key", suggest(str(location[-1]), _keys_at(model, location[:-1]))
    if location and location[-1] == "[key]":
        return "unknown key", f"Use one of {details['ctx']['expected']}."
    if kind == "missing":
        return "it is missing", f"Add '{location[-1]}'."
    if kind == "value_error":
        problem, _, remedy = str(details["ctx"]["error"]).partition(". ")
        return problem, remedy
    if location == ("format",):
        return f"format {details['input']!r} is unknown", "Write 1, unquoted, or upgrade wastetwin."
    should = details["msg"].replace("Input should", "It must", 1)
    return f"{details['input']!r:.60} is not allowed here", _REMEDIES.get(kind, f"{should}.")


def _keys_at(model: type[BaseModel], location: _Location) -> list[str]:
    """The keys that the table at this location may have."""
    kind: Any = model
    for step in location:
        if arguments := typing.get_args(kind):  # a dict or a tuple of tables
            kind = arguments[-1] if typing.get_origin(kind) is dict else arguments[0]
        else:
            fields = {field.alias or name: field for name, field in kind.model_fields.items()}
            kind = fields[step].annotation
        if typing.get_origin(kind) in (typing.Union, types.UnionType):  # an optional table
            kind = typing.get_args(kind)[0]
    return [field.alias or name for name, field in kind.model_fields.items()]
