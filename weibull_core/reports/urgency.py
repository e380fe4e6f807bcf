"""Which caution to read first."""

from collections.abc import Iterable

from weibull_core.notes import Note

# Reasons to distrust the curve, the worst first.
_ABOUT_THE_CURVE = (
    "unreported",
    *("lower_maximum", "pooled", "unbounded", "predicts_from_limit", "predicts_from_sub_model"),
    *("departing_level", "misfit", "unwatched"),
    *("other_answer", "missed_turn", "wall", "limit"),
)
# What concerns only the parameters, or offers another route. Any other code comes between.
_MINOR = (
    *("few_failures", "spacings_estimate", "negative_location_fits_better", "barely_identified"),
    *("collinear", "other_maxima", "boundary", "fixed_as_known", "uncalibrated"),
)


def most_urgent_first(notes: Iterable[str]) -> list[str]:
    return sorted(notes, key=lambda note: rank(note.code if isinstance(note, Note) else ""))


def rank(code: str) -> int:
    order = (*_ABOUT_THE_CURVE, "", *_MINOR)
    return order.index(code if code in order else "")


def doubts_the_curve(code: str) -> bool:
    return code not in _MINOR
