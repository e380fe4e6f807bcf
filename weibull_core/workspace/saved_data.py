"""Life data and their test plan, as they stand in a saved analysis."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from weibull_core.arrays import Floats
from weibull_core.data import plans
from weibull_core.data.columns import EXTRA_COLUMNS, Column
from weibull_core.data.life_data import LifeData
from weibull_core.workspace import typed_json
from weibull_core.workspace.typed_json import Mismatch

PLANS: dict[str, type[plans.Plan]] = {
    "complete": plans.Complete,
    "type_i": plans.TypeI,
    "renewal": plans.Renewal,
    "type_ii": plans.TypeII,
    "progressive": plans.ProgressiveTypeII,
    "grouped": plans.Grouped,
}
_FIELDS = ("unit", "plan", "digest", "lower", "upper", "count", "entry", *EXTRA_COLUMNS)


def encode_data(data: LifeData) -> dict[str, Any]:
    return {
        "unit": data.unit,
        "plan": None if data.plan is None else _encode_plan(data.plan),
        "digest": data.digest,
        "lower": data.lower.tolist(),
        "upper": np.where(data.is_running, np.array(None), data.upper).tolist(),
        "count": data.count.tolist(),
        "entry": data.entry.tolist(),
        # Version 1 always names the group. The other columns appear only where the data have them.
        "group": None,
        **{name: _encode_column(column) for name, column in data.extra_columns.items()},
    }


def _encode_column(column: Column) -> Any:
    if isinstance(column, pd.DataFrame):
        return {name: _encode_column(values.to_numpy()) for name, values in column.items()}
    return np.where(pd.isna(column), np.array(None), column).tolist()


def decode_data(saved: Any) -> LifeData:
    typed_json.check_names(saved, _FIELDS, ("lower", "upper"), "data")
    data = LifeData(
        *(decode_numbers(saved, name, "data") for name in ("lower", "upper", "count", "entry")),
        **{name: _decode_column(saved.get(name), f"data.{name}") for name in EXTRA_COLUMNS},
        unit=typed_json.decode(str, saved.get("unit", ""), "data.unit"),
        plan=_decode_plan(saved.get("plan")),
    )
    if saved.get("digest", data.digest) != data.digest:
        raise Mismatch("its rows no longer match data.digest, so a number has changed")
    plan = data.plan
    if plan is not None and not isinstance(plan, plans.Renewal) and plan.n != data.units:
        raise Mismatch.at("data.plan.n", plan.n, f"the {data.units:,} units in the rows")
    return data


def _encode_plan(plan: plans.Plan) -> dict[str, Any]:
    scheme = next(name for name, kind in PLANS.items() if type(plan) is kind)
    return {"scheme": scheme, **typed_json.encode(plan)}


def _decode_plan(saved: Any) -> plans.Plan | None:
    if saved is None:
        return None
    details = dict(typed_json.decode(dict, saved, "data.plan"))
    scheme = details.pop("scheme", None)
    if scheme not in list(PLANS):
        raise Mismatch.at("data.plan.scheme", scheme, f"one of {', '.join(PLANS)}")
    return typed_json.decode_record(PLANS[scheme], details, "data.plan")


def decode_numbers(saved: dict[str, Any], name: str, place: str) -> Any:
    """Checked by the set of types in it, which is quick for millions of rows."""
    if name not in saved:
        return None
    values = typed_json.decode(list, saved[name], f"{place}.{name}")
    allowed = {int, float, type(None)} if name == "upper" else {int, float}
    if not set(map(type, values)) <= allowed:
        row = next(row for row, value in enumerate(values) if type(value) not in allowed)
        raise Mismatch.at(f"{place}.{name}[{row}]", values[row], "a number")
    try:
        column: Floats = np.array(values, dtype=float)
    except OverflowError:
        raise Mismatch(f"{place}.{name} holds a number that is too large") from None
    return np.where(np.isnan(column), np.inf, column) if name == "upper" else column


def _decode_column(saved: Any, where: str, may_nest: bool = True) -> Any:
    """A list of text or of numbers, with null for a missing one, or a table of such lists."""
    if saved is None and may_nest:
        return None
    if isinstance(saved, dict) and may_nest:
        if not all(map(typed_json.is_text, saved)):
            raise Mismatch(f"{where} holds a name that is not text")
        return {name: _decode_column(saved[name], f"{where}.{name}", False) for name in saved}
    values = typed_json.decode(list, saved, where)
    kinds = set(map(type, values)) - {type(None)}
    if kinds == {str} and all(map(typed_json.is_text, set(values) - {None})):
        return values
    if kinds <= {int, float} and where not in ("data.group", "data.mode"):
        with suppress(OverflowError):
            return np.array(values, float)
    raise Mismatch(f"{where} holds a label that is not text, or a number that is too large")
