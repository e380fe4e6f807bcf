"""What a status value says about a unit."""

import difflib
import re
from enum import IntEnum

from weibull_core.reading import cells
from weibull_core.reading import vocabulary as known


class Kind(IntEnum):
    UNKNOWN = 0
    FAILED = 1
    RUNNING = 2
    LEFT = 3
    INTERVAL = 4


_LETTERS = {"f": Kind.FAILED, "l": Kind.LEFT, "lc": Kind.LEFT, "i": Kind.INTERVAL}
_LETTERS |= {"ic": Kind.INTERVAL} | dict.fromkeys(("s", "c", "r", "rc", "p", "+"), Kind.RUNNING)
_CENSORED = frozenset(("censored", "censor", "cens", "censoring"))
_FILLERS = frozenset(("still", "in", "unit", "is", "time", "yet", "did", "t", "has", "on", "test"))
_MASKS = known.word_set(
    "? ?? ??? unknown unk masked undetermined unidentified unspecified unclear tbd unbekannt "
    "inconnu desconocido"
) | {"not known", "not determined", "not identified", "not recorded"}
MANNERS = known.word_set("broken broke cracked fractured defective")
TRUE = frozenset(("1", "yes", "y", "true", "t", "ja", "j", "oui", "si", "wahr", "vrai"))
FALSE = frozenset(("0", "no", "n", "false", "f", "nein", "non", "falsch", "faux"))


def key(value: str) -> str:
    """The same text for every spelling of one value: 1 and 1.0, or Failed and FAILED."""
    value = cells.plain(value.strip())
    if code := re.fullmatch(r"\+?(-?[0-9]+)(?:[.,]0*)?(?:[eE]\+?0+)?", value):
        return code[1]
    return " ".join(known.words(value)) or value


def meaning(value: str) -> Kind:
    """By whole word. A phrase that says both things, or neither, is unknown."""
    if key(value) in _LETTERS:
        return _LETTERS[key(value)]
    found = set(key(value).replace("run out", "runout").replace("in use", "running").split())
    negated = bool(found & known.NEGATIONS)
    core = found - known.NEGATIONS - _FILLERS
    for word, kind in (("left", Kind.LEFT), ("interval", Kind.INTERVAL)):
        if core - _CENSORED - known.FAILURE == {word} and not negated:
            return kind
        if word in core and core & _CENSORED:
            return Kind.UNKNOWN
    failed, suspended = bool(core & known.FAILURE), bool(core & known.SUSPENSION)
    working = bool(core) and core <= known.WORKING | _CENSORED
    if failed and (suspended or core & {"running", "ok", "pass"}):
        return Kind.RUNNING if negated and "uncensored" not in core else Kind.UNKNOWN
    if failed:
        # "Failed, no output" is a failure with a remark.
        remark = negated and known.words(value)[0] in known.FAILURE
        if remark or (negated and len(core - known.FAILURE - {"found"}) > 0):
            return Kind.UNKNOWN
        return Kind.RUNNING if negated else Kind.FAILED
    if negated:
        return Kind.FAILED if core & (_CENSORED | {"suspended", "ok"}) else Kind.UNKNOWN
    return Kind.RUNNING if suspended or working else Kind.UNKNOWN


def mode_meaning(value: str) -> Kind:
    """In a column of failure modes, any name is a failure, unless it may be something else."""
    name, kind = key(value), meaning(value)
    if name in ("none", "no failure", "no fault found", "nff"):
        return Kind.RUNNING if name in ("none", "no failure") else Kind.UNKNOWN
    if name in _MASKS:
        return Kind.FAILED
    if kind in (Kind.LEFT, Kind.INTERVAL) and (" " in name or name == "interval"):
        return kind
    if kind == Kind.RUNNING:
        return kind if name not in ("c", "r", "p", "right") else Kind.UNKNOWN
    misspelt = difflib.get_close_matches(name, ("suspended", "censored", "running"), 1, 0.8)
    found = set(name.split())
    doubtful = found & (known.DOUBTFUL | known.SUSPENSION) or found <= known.WORKING
    negated = found & known.NEGATIONS and found & known.FAILURE
    unclear = misspelt or doubtful or negated or not (cells.is_wordy(value) or name.isdigit())
    return Kind.UNKNOWN if unclear else Kind.FAILED


def names_a_mode(value: str) -> bool:
    """Whether a failed unit's cell says how it failed, and not just that it did, or when."""
    name = key(value)
    if name in _MASKS or cells.is_blank(value) or name.startswith("unknown "):
        return False
    plain = known.FAILURE - MANNERS | known.SUSPENSION | known.WORKING | _CENSORED | _FILLERS
    return (
        len(name) == 1
        or name in ("left", "right")
        or not set(name.split()) <= plain | {"left", "interval", "mode"}
    )


def legend(heading: str) -> dict[str, Kind]:
    """The codes that a name such as "Status (1=failed, 0=running)" explains."""
    pairs = re.findall(r"(-?[0-9]+) ?(?:=>?|:) ?([^\W\d][^,;/)\]0-9]*)", heading[:200])
    return {code: meaning(text) for code, text in pairs if meaning(text)}
