"""The status column -> which units failed."""

from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from weibull_core.errors import DataError
from weibull_core.formatting import counted
from weibull_core.reading import cells
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import Choice, listed, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.meanings import (
    FALSE,
    MANNERS,
    TRUE,
    Kind,
    key,
    legend,
    meaning,
    mode_meaning,
)
from weibull_core.reading.table import Column

Kinds = NDArray[np.int8]
_MOST_VALUES = 5000
_MOST_CHOICES = 6
_SAYS = {
    Kind.FAILED: "failed",
    Kind.RUNNING: "still running",
    Kind.LEFT: "failed before the time given",
    Kind.INTERVAL: "failed within the interval",
}


def read_status(job: Job, column: Column) -> Kinds:
    codes, labels = column.encoded
    if len(labels) > _MOST_VALUES:
        raise DataError(
            f"{quoted(column.name)} has {len(labels):,} different values, so it cannot be the "
            "status. Choose another status column, or none."
        )
    keys = [key(label) for label in labels]
    spelt = dict(zip(keys[::-1], labels[::-1], strict=True))
    values = {name: spelt[name] for name in sorted(spelt) if name}
    told = _told(job, column, spelt)
    found = _completed(job, column, values, told) if told else _guessed(job, column, values)
    job.meanings = {spelt[name]: found.get(name, Kind.UNKNOWN) for name in sorted(spelt)}
    kinds = np.array([found.get(name, Kind.UNKNOWN) for name in keys], np.int8)[codes]
    if (unknown := kinds == Kind.UNKNOWN).any():
        cause = "the status is missing or unknown. Correct it, or say what it means."
        job.flag(unknown, column, cause, "failed", "running")
    return kinds


def is_mode(column: Column) -> bool:
    kind_of_failure = column.words & known.FAILURE and column.words & {"type", "code", "kind"}
    return bool(column.words & known.MODE or kind_of_failure)


def _holds_modes(job: Job, column: Column) -> bool:
    return is_mode(column) or column is job.roles.get("mode")


def _told(job: Job, column: Column, spelt: dict[str, str]) -> dict[str, Kind]:
    options, told = job.options, dict[str, Kind]()
    lists = {Kind.FAILED: options.failed, Kind.RUNNING: options.running, Kind.LEFT: options.left}
    for kind, given in lists.items():
        for value in given or ():
            name = key(value)
            twins = TRUE if name in ("1", "true") else FALSE if name in ("0", "false") else ()
            if name not in spelt and _are_flags(spelt.keys() - {""}):
                name = next((twin for twin in twins if twin in spelt), name)
            if told.setdefault(name, kind) != kind:
                raise DataError(f"The status {quoted(value)} is given two meanings. Keep one.")
    # With one value in the column, naming the other is a fair way to say what that one means.
    if told and len(spelt) > 1 and not told.keys() & spelt.keys():
        raise DataError(
            f"{quoted(column.name)} has no value {listed(map(quoted, told), joint='or')}. "
            f"Choose from {listed(map(quoted, spelt.values()))}."
        )
    return told


def _are_flags(names: set[str]) -> bool:
    return names <= TRUE | FALSE and names != {"f"}


def _by_word(column: Column, values: dict[str, str]) -> dict[str, Kind]:
    if _are_flags(set(values)):
        return dict.fromkeys(values, Kind.UNKNOWN)
    return {name: meaning(value) for name, value in values.items()}


def _completed(
    job: Job, column: Column, values: dict[str, str], told: dict[str, Kind]
) -> dict[str, Kind]:
    """What the user said, and for the other values what follows from it."""
    found = _by_word(column, values)
    swapped = any(found.get(name) not in (None, Kind.UNKNOWN, told[name]) for name in told)
    rest = [
        name
        for name in values
        if name not in told and ((swapped and found[name] < Kind.LEFT) or not found[name])
    ]
    found = {name: kind for name, kind in found.items() if name not in rest} | told
    rest = [name for name in rest if not cells.is_blank(values[name]) or name == "none"]
    absent = [kind for kind in (Kind.RUNNING, Kind.FAILED) if kind not in found.values()]
    if _holds_modes(job, column) and not (job.options.failed and job.options.running):
        absent = [Kind.RUNNING if job.options.failed else Kind.FAILED]
    elif len(rest) > 1:
        return found
    if rest and absent:
        found |= dict.fromkeys(rest, absent[0])
        _say(job, column, [values[name] for name in rest], absent[0])
    return found


def _guessed(job: Job, column: Column, values: dict[str, str]) -> dict[str, Kind]:
    explained = legend(column.heading)
    if explained and len(values.keys() - explained.keys()) <= 1:
        return _completed(job, column, values, explained)
    found = _by_word(column, values)
    flags = {name for name in values if name in TRUE | FALSE}
    codes = {name for name in values if cells.is_number(name)}
    if flags and _are_flags(flags) and codes <= flags and not any(found.values()):
        if one := _meaning_of_one(job, column, flags):
            zero = Kind.RUNNING if one == Kind.FAILED else Kind.FAILED
            return {name: one if name in TRUE else zero for name in flags}
    elif not any(found.values()) and len(codes) == len(values):
        pass
    elif _holds_modes(job, column) or _lists_modes(column, values, found):
        return _from_modes(job, column, values, found)
    else:
        unknown = [name for name in values if not found[name] and not cells.is_blank(values[name])]
        kinds = set(found.values())
        if not unknown or (Kind.RUNNING in kinds and kinds & {Kind.FAILED, Kind.INTERVAL}):
            return found
    _ask(job, column, values, found)
    return found


def _from_modes(
    job: Job, column: Column, values: dict[str, str], by_word: dict[str, Kind]
) -> dict[str, Kind]:
    found = {name: mode_meaning(value) for name, value in values.items()}
    # Under a name such as "Failure type", every value may still be a status.
    spelt_out = "f" in values or any(
        len(name) > 1 for name in values if by_word[name] != Kind.RUNNING
    )
    if all(by_word.values()) and spelt_out and max(found.values(), default=0) > Kind.FAILED:
        return by_word
    modes = [values[name] for name in values if found[name] == Kind.FAILED]
    if set(found.values()) == {Kind.FAILED} and column.empty.any():
        job.findings.ask(
            f"{quoted(column.name)} is empty in {counted(int(column.empty.sum()), 'row')}. "
            "What happened to those units?",
            "failed",
            Choice("they are still running", {"running": ""}),
            Choice("they failed, by an unknown mode", {"failed": [*modes, ""]}),
        )
    elif any(not meaning(mode) for mode in modes):
        _say(job, column, modes, Kind.FAILED)
    return found


def _lists_modes(column: Column, values: dict[str, str], found: dict[str, Kind]) -> bool:
    suspended = any(set(name.split()) & known.SUSPENSION for name in values)
    # "Cracked" says how a unit failed, as the unknown words beside it may.
    kinds = {name: Kind.UNKNOWN if name in MANNERS else kind for name, kind in found.items()}
    modes = sum(not kind and cells.is_wordy(values[name]) for name, kind in kinds.items())
    only_suspensions = set(kinds.values()) == {Kind.UNKNOWN, Kind.RUNNING} and not all(
        found.values()
    )
    return suspended and only_suspensions and (modes > 1 or not column.words & known.STATUS)


def _meaning_of_one(job: Job, column: Column, flags: set[str]) -> Kind:
    """What 1 or yes means under this name, if the name settles it."""
    words = column.words
    if words & known.WITHDRAWN and flags <= {"0", "1"}:
        return Kind.UNKNOWN
    if (
        is_mode(column)
        or words & (known.CENSOR_CODE - {"indicator", "flag", "tag"})
        or "0" in words
    ):
        return Kind.UNKNOWN
    plain = words - {"indicator", "flag", "tag", "fu", "1", "yes", "y", "n"}
    if {"yes", "no"} <= words:
        plain -= {"no"}
    kind = meaning(" ".join(word for word in known.name_words(column.heading) if word in plain))
    if plain == {"observed"} or (plain and plain <= known.STATUS and flags <= {"0", "1"}):
        kind = Kind.FAILED
    if kind not in (Kind.FAILED, Kind.RUNNING):
        return Kind.UNKNOWN
    one = next((name for name in flags if name in TRUE), "1")
    _say(job, column, [one], kind)
    return kind


def _say(job: Job, column: Column, values: list[str], kind: Kind) -> None:
    verb = "means" if len(values) == 1 else "mean"
    named = listed(map(quoted, values))
    job.findings.assume(f"In {quoted(column.name)}, {named} {verb} {_SAYS[kind]}.")


def _ask(job: Job, column: Column, values: dict[str, str], found: dict[str, Kind]) -> None:
    if not values:
        job.findings.ask(
            f"{quoted(column.name)} is empty. Fill it in, or did every unit fail?",
            "status",
            Choice("every unit failed", {"status": ""}),
        )
        return
    codes, labels = column.encoded
    rows = dict.fromkeys(values, 0)
    for label, count in zip(labels, np.bincount(codes), strict=True):
        if label:
            rows[key(label)] += int(count)
    shown = {name: f"{quoted(values[name])} in {counted(rows[name], 'row')}" for name in values}
    unknown = [name for name in values if not found[name]]
    choices = []
    if len(unknown) == 1:
        value, named = values[unknown[0]], quoted(values[unknown[0]])
        # A lone mark, such as an x beside each failure, leaves the other cells empty.
        marks = len(values) == 1 and column.empty.any()
        for one, other in permutations(("failed", "running")):
            label = f"{named} means {_SAYS[Kind[one.upper()]]}"
            if marks:
                label += f", and an empty cell {_SAYS[Kind[other.upper()]]}"
            choices.append(Choice(label, {one: value} | ({other: ""} if marks else {})))
    elif len(unknown) <= _MOST_CHOICES:
        for name in unknown:
            choices.append(Choice(f"{quoted(values[name])} means failed", {"failed": values[name]}))
    named_failures = [values[name] for name in unknown if cells.is_wordy(values[name])]
    if len(named_failures) > 1 and (Kind.RUNNING in found.values() or len(named_failures) > 2):
        label = f"{listed(map(quoted, named_failures))} are failure modes"
        choices.append(Choice(label, {"failed": named_failures}))
    if column.words & known.WITHDRAWN and all(name.isdigit() for name in values):
        choices.append(
            Choice("it counts the units withdrawn at each failure", {"layout": "counts"})
        )
    if (
        choices
        and job.layout != "states"
        and not (any(found.values()) and column.words & known.STATUS)
    ):
        choices.append(Choice("this column is not a status", {"status": ""}))
    job.findings.ask(
        f"Which value of {quoted(column.name)} means that a unit failed? "
        f"It has {listed(shown.values())}.",
        "failed",
        *choices,
    )
