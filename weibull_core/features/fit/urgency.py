"""Which caution to read first."""

from collections.abc import Iterable

from weibull_core.notes import Note

# Reasons to distrust the curve, the worst first.
_ABOUT_THE_CURVE = (
    *("lower_maximum", "pooled", "unbounded", "misfit", "unwatched"),
    *("other_answer", "missed_turn", "wall", "limit"),
)
# What concerns only the parameters, or offers another route. Any other code comes between.
_MINOR = (
    *("few_failures", "spacings_estimate", "negative_location_fits_better", "barely_identified"),
    *("collinear", "other_maxima", "boundary"),
)


def most_urgent_first(notes: Iterable[str]) -> list[str]:
    order = (*_ABOUT_THE_CURVE, "", *_MINOR)

    def place(note: str) -> int:
        return order.index(note.code if isinstance(note, Note) and note.code in order else "")

    return sorted(notes, key=place)


def doubts_the_curve(code: str) -> bool:
    return code not in _MINOR
