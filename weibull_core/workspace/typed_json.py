"""Frozen records to JSON values and back, with every field checked against its annotation."""

import json
import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import MISSING, fields, is_dataclass
from functools import cache, partial
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np

Record = TypeVar("Record")
ONLY_IF_SET = {"only_if_set": True}
"""As a field's metadata: it is not written at its default, so older records are saved unchanged."""
_NAMES = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    NoneType: "null",
    dict: "an object",
    list: "a list",
}
# JSON has no numbers for these.
_NOT_FINITE = ("inf", "-inf", "nan")
_hints: Callable[[Any], dict[str, Any]] = cache(partial(get_type_hints, include_extras=True))


class Mismatch(Exception):
    """A value is not what its place calls for."""

    @classmethod
    def at(cls, place: str, value: Any, wanted: str) -> "Mismatch":
        shown = _NAMES[type(value)] if isinstance(value, dict | list) else json.dumps(value)
        shown = shown if len(shown) <= 40 else shown[:40] + "…"
        return cls(f"{place} is {shown}, and should be {wanted}")


class UnknownField(Mismatch):
    """A name that this release does not have. A later release may."""


def encode(value: Any) -> Any:
    if is_dataclass(value):
        return {
            field.name: encode(getattr(value, field.name))
            for field in fields(value)
            if field.metadata != ONLY_IF_SET or getattr(value, field.name) != field.default
        }
    if isinstance(value, tuple | list):
        return [encode(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def check_names(value: Any, known: Collection[str], needed: Collection[str], place: str) -> None:
    if not isinstance(value, dict):
        raise Mismatch.at(place, value, _NAMES[dict])
    prefix = f"{place}." if place else ""
    if missing := [name for name in needed if name not in value]:
        raise Mismatch(f"{prefix}{missing[0]} is missing")
    if unknown := [name for name in value if name not in known]:
        raise UnknownField(prefix + json.dumps(unknown[0][:40])[1:-1])


def decode_record(kind: type[Record], value: Any, place: str) -> Record:
    """A field that is left out takes its default."""
    assert is_dataclass(kind)
    declared = fields(kind)
    needed = [f.name for f in declared if f.default is MISSING and f.default_factory is MISSING]
    check_names(value, [field.name for field in declared], needed, place)
    hints = _hints(kind)
    return kind(**{name: decode(hints[name], value[name], f"{place}.{name}") for name in value})


def decode(hint: Any, value: Any, place: str) -> Any:
    origin, members = get_origin(hint), get_args(hint)
    if origin is Annotated:
        kind, allowed = members
        if allowed.accepts(decoded := decode(kind, value, place)):
            return decoded
        raise Mismatch.at(place, value, allowed.wanted)
    if origin in (Union, UnionType):
        return _first_that_fits(members, value, place)
    if origin is Literal:
        if any(value == member and type(value) is type(member) for member in members):
            return value
    elif origin in (tuple, Sequence):
        if isinstance(value, list):
            repeats = origin is Sequence or members[-1] is Ellipsis
            return _items(members[:1] * len(value) if repeats else members, value, place)
    elif isinstance(hint, type) and is_dataclass(hint):
        return decode_record(hint, value, place)
    elif hint is float:
        if type(value) is float or value in _NOT_FINITE or _is_whole(value):
            return float(value)
    elif hint is int:
        if _is_whole(value):
            return int(value)
    elif type(value) is hint and (hint is not str or is_text(value)):
        return value
    raise Mismatch.at(place, value, _describe(hint))


def is_text(value: Any) -> bool:
    """JSON can spell half of a surrogate pair, which no page or file can then hold."""
    return isinstance(value, str) and value.encode(errors="replace").decode() == value


def _is_whole(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300 and value == int(value)


def _first_that_fits(members: tuple[Any, ...], value: Any, place: str) -> Any:
    # The value's own type goes first, so that 2 stays an integer and "inf" stays text.
    for member in sorted(members, key=lambda member: member is not type(value)):
        try:
            return decode(member, value, place)
        except Mismatch:
            continue
    raise Mismatch.at(place, value, " or ".join(map(_describe, members)))


def _items(hints: tuple[Any, ...], values: list[Any], place: str) -> tuple[Any, ...]:
    if len(hints) != len(values):
        raise Mismatch(f"{place} has {len(values)} items, and should have {len(hints)}")
    return tuple(decode(hints[i], value, f"{place}[{i}]") for i, value in enumerate(values))


def _describe(hint: Any) -> str:
    if get_origin(hint) is Annotated:
        return str(get_args(hint)[1].wanted)
    if is_dataclass(hint):
        return "an object with the right fields"
    if get_origin(hint) is Literal:
        return "one of " + ", ".join(map(json.dumps, get_args(hint)))
    return _NAMES.get(hint, "a list of the right items")
