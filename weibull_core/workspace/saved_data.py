"""Life data and their test plan, as they stand in a saved analysis."""

from typing import Any

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.data import plans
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
_FIELDS = ("unit", "plan", "digest", "lower", "upper", "count", "entry", "group")


def encode_data(data: LifeData) -> dict[str, Any]:
    return {
        "unit": data.unit,
        "plan": None if data.plan is None else _encode_plan(data.plan),
        "digest": data.digest,
        "lower": data.lower.tolist(),
        "upper": np.where(data.is_running, np.array(None), data.upper).tolist(),
        "count": data.count.tolist(),
        "entry": data.entry.tolist(),
        "group": None if data.group is None else data.group.tolist(),
    }


def decode_data(saved: Any) -> LifeData:
    typed_json.check_names(saved, _FIELDS, ("lower", "upper"), "data")
    data = LifeData(
        *(_column(saved, name) for name in ("lower", "upper", "count", "entry")),
        group=_labels(saved.get("group")),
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


def _column(saved: dict[str, Any], name: str) -> Any:
    """Checked by the set of types in it, which is quick for millions of rows."""
    if name not in saved:
        return None
    values = typed_json.decode(list, saved[name], f"data.{name}")
    allowed = {int, float, type(None)} if name == "upper" else {int, float}
    if not set(map(type, values)) <= allowed:
        row = next(row for row, value in enumerate(values) if type(value) not in allowed)
        raise Mismatch.at(f"data.{name}[{row}]", values[row], "a number")
    try:
        column: Floats = np.array(values, dtype=float)
    except OverflowError:
        raise Mismatch(f"data.{name} holds a number that is too large") from None
    return np.where(np.isnan(column), np.inf, column) if name == "upper" else column


def _labels(saved: Any) -> list[str] | None:
    if saved is None:
        return None
    labels: list[str] = typed_json.decode(list, saved, "data.group")
    if not set(map(type, labels)) <= {str} or not all(map(typed_json.is_text, set(labels))):
        raise Mismatch("data.group holds a label that is not text")
    return labels
