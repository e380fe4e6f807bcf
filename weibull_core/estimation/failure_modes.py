"""Fit each failure mode, and the system that they make in series."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from weibull_core import formatting
from weibull_core.arrays import Floats
from weibull_core.data.columns import MASKED
from weibull_core.data.life_data import LifeData, check_life_data
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.estimable import check_has_failures
from weibull_core.estimation.maximum_likelihood import maximum_likelihood
from weibull_core.estimation.result import Fit, Status
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model
from weibull_core.models.registry import get_model
from weibull_core.models.system import SystemFamily, system_family
from weibull_core.notes import Note

MOST_MODES = 20
_WORST_FIRST: tuple[Status, ...] = ("unbounded", "limit", "boundary", "converged")
INDEPENDENT = Note(
    "independent_modes",
    "This takes the modes as independent, which the data cannot show. If they share a cause, "
    "removing one gains less than this, or changes the others.",
)


@dataclass(frozen=True, eq=False, repr=False)
class System(Fit):
    """The fit of independent failure modes in series. Its parameters read like "shape[Surge]"."""

    separate_fits: Mapping[str, Fit] | None = field(default=None, kw_only=True)
    """Each mode's own fit, where the likelihood falls apart into one factor for each."""

    @property
    def family(self) -> SystemFamily:
        assert isinstance(self.model.family, SystemFamily)
        return self.model.family

    @property
    def acting(self) -> tuple[str, ...]:
        """The modes that have not been removed."""
        return tuple(mode.label for mode in self.family.components)

    @cached_property
    def modes(self) -> Mapping[str, Fit]:
        """The life that each mode would give if it were the only one.

        With masked or interval failures, a mode's bounds also allow for the other modes'
        parameters, which its `covariance` then lists.
        """
        if self.separate_fits is not None:
            return {label: self.separate_fits[label] for label in self.acting}
        if len(self.family.modes) == 1:
            return dict.fromkeys(self.acting, self)
        return {label: self._with_acting((label,), _ModeAlone) for label in self.acting}

    def owner_of(self, name: str) -> tuple[Fit, str]:
        """The smallest fit that holds all that is known of a parameter, and its name there."""
        for mode in self.family.modes:
            for own in mode.model.names:
                if own + mode.suffix == name and self.separate_fits is not None:
                    return self.separate_fits[mode.label], own
        return self, name

    def without(self, *modes: str) -> System:
        """The system with these modes designed out, and the others as they are."""
        for mode in modes:
            _check_known(mode, self.acting)
        left = tuple(mode for mode in self.acting if mode not in modes)
        if not left:
            raise DataError("With every mode removed, nothing ever fails. Keep at least one.")
        return self._with_acting(left, System) if modes else self

    def _with_acting(self, acting: tuple[str, ...], kind: type[System]) -> System:
        models = {mode.label: mode.model for mode in self.family.modes}
        model = Model.whole(system_family(models, acting))
        new = dict(zip(self.model.names, model.names, strict=True))
        given = {new[name]: value for name, value in self.distribution.given.items()}
        changed: dict[str, Any] = {
            part: tuple(new[name] for name in getattr(self, part))
            for part in ("free", "varied", "pinned")
        }
        changed |= {
            "distribution": Distribution(model, self.coordinates, given),
            "notes": tuple(dict.fromkeys([*self.notes, INDEPENDENT])),
            "other_maxima": (),
        }
        return kind(**(_fields(self) | changed))


class _ModeAlone(System):
    @property
    def params(self) -> dict[str, float]:
        (mode,) = self.family.components
        return {name: self.distribution.params[name] for name in mode.model.names}


def _fields(fit: Fit) -> dict[str, Any]:
    return {each.name: getattr(fit, each.name) for each in fields(fit)}


def fit_modes(
    data: LifeData,
    model: str | Model | Mapping[str, str | Model] = "weibull",
    fixed: Mapping[str, Mapping[str, float]] | None = None,
) -> System:
    """Fit a model to each failure mode. The result is a `Fit` of the whole system.

    Its `modes` has each mode's fit, and `without(mode)` is the system with that mode removed.
    A failure of unknown mode counts toward each mode by its hazard at that age.

    Parameters
    ----------
    data
        Life data with a `mode` column.
    model
        One model for all the modes, or a dict of models by mode. A mode left out gets the Weibull.
    fixed
        Values at which to hold some parameters, by mode and then by name.

    Examples
    --------
    >>> import weibull_core as wc
    >>> times = [5, 20, 90, 210, 260, 290, 330, 340]
    >>> data = wc.LifeData(times, mode=["surge"] * 4 + ["wear"] * 4)
    >>> system = wc.fit_modes(data)
    >>> round(system.modes["wear"].params["shape"], 1)
    11.9
    >>> [round(float(fit.distribution.ppf(0.1))) for fit in (system, system.without("surge"))]
    [10, 264]
    """
    check_life_data(data)
    check_modes(data)
    asked = model if isinstance(model, Mapping) else dict.fromkeys(data.modes, model)
    fixed = fixed or {}
    for label in (*asked, *fixed):
        _check_known(label, data.modes)
    models = {label: get_model(asked.get(label, "weibull")) for label in data.modes}
    family = system_family(models, data.modes)

    def fit_alone(label: str, *also: str) -> Fit:
        try:
            return maximum_likelihood(
                as_only_mode(data, label, *also), models[label], fixed.get(label, {})
            )
        except FitError as error:
            raise FitError(f"The mode “{label}” cannot be fitted. {error}") from None

    assert data.mode is not None
    masked = (data.mode == MASKED) & (data.count > 0)
    fits = {label: fit_alone(label) for label in data.modes}
    if is_separable(data):
        return _joined(data, family, fits)

    # The masked failures may belong mostly to any one mode, and each such story has its own peak.
    stories = [fits]
    for label in data.modes if masked.any() else ():
        stories.append(fits | {label: fit_alone(label, MASKED)})
    held = {
        name + mode.suffix: value
        for mode in family.modes
        for name, value in fixed.get(mode.label, {}).items()
    }
    starts = np.array([_coordinates(story) for story in stories])
    found = maximum_likelihood(data, Model.whole(family), held, starts=starts)
    said = (*found.notes, *_sparse_modes(fits), *_masking(int(data.count @ masked)))
    others = tuple(System(**_fields(other)) for other in found.other_maxima)
    return replace(System(**_fields(found)), notes=said, other_maxima=others)


def is_separable(data: LifeData) -> bool:
    """Whether the likelihood is a product of one ordinary likelihood for each mode."""
    return not data.has_intervals and not data.count[data.mode == MASKED].any()


def held_by_mode(data: LifeData, held: Mapping[str, float]) -> dict[str, dict[str, float]]:
    """Values under a system's names, such as "shape[Surge]", as `fit_modes` takes them.

    A plain name holds that parameter in every mode.
    """
    by_mode: dict[str, dict[str, float]] = {}
    for full, value in held.items():
        name, _, mode = full.removesuffix("]").partition("[")
        for label in [mode] if mode else data.modes:
            by_mode.setdefault(label, {})[name] = value
    return by_mode


def as_only_mode(data: LifeData, *modes: str) -> LifeData:
    """The data with every failure of another mode taken as a unit that ran until then."""
    own = np.any([data.mode == mode for mode in modes], axis=0)
    lower = np.where(own, data.lower, np.maximum(data.lower, data.entry))
    upper = np.where(own, data.upper, np.inf)
    return LifeData(lower, upper, data.count, data.entry, unit=data.unit)


def check_modes(data: LifeData) -> None:
    if data.mode is None:
        raise DataError(
            "The data have no failure modes. Name their column, as in read(path, mode=...), or "
            "choose the competing Weibull, which needs none."
        )
    check_has_failures(data)
    if not data.modes:
        raise FitError(
            "The mode of every failure is unknown. Choose the competing Weibull, which needs none."
        )
    if len(data.modes) > MOST_MODES:
        raise DataError(
            f"The data name {len(data.modes):,} failure modes, and a system can have at most "
            f"{MOST_MODES}. Give the rare ones a common name, such as Other."
        )


def _check_known(label: str, modes: tuple[str, ...]) -> None:
    if label not in modes:
        raise DataError(f"There is no failure mode {label!r}. Choose from: {', '.join(modes)}.")


def _coordinates(fits: Mapping[str, Fit]) -> Floats:
    return np.concatenate([fit.coordinates for fit in fits.values()])


def _joined(data: LifeData, family: SystemFamily, fits: Mapping[str, Fit]) -> System:
    pairs = [(mode.suffix, fits[mode.label]) for mode in family.modes]
    free, varied, pinned = (
        tuple(name + suffix for suffix, fit in pairs for name in getattr(fit, part))
        for part in ("free", "varied", "pinned")
    )
    given = {n + suffix: v for suffix, fit in pairs for n, v in fit.distribution.given.items()}
    statuses = {fit.status for fit in fits.values()}
    blocks = [fit.coordinate_covariance for fit in fits.values() if fit.varied]
    has_covariance = bool(blocks) and "limit" not in statuses
    return System(
        data,
        Distribution(Model.whole(family), _coordinates(fits), given),
        sum(fit.loglik for fit in fits.values()),
        next(status for status in _WORST_FIRST if status in statuses),
        free,
        varied if has_covariance else (),
        block_diag(*blocks) if has_covariance else None,
        tuple(of_mode(label, note) for label, fit in fits.items() for note in fit.notes),
        pinned=pinned,
        separate_fits=fits,
    )


def of_mode(label: str, note: Note) -> Note:
    return Note(note.code, f"Mode “{label}”: {note}", offer="modes" if note.offer else "")


def _sparse_modes(fits: Mapping[str, Fit]) -> list[Note]:
    return [
        of_mode(label, note)
        for label, fit in fits.items()
        for note in fit.notes
        if note.code == "few_failures"
    ]


def _masking(failures: int) -> list[Note]:
    said = (
        f"The mode of {formatting.counted(failures, 'failure')} is unknown. Each counts toward the "
        "modes by their hazards at its age, which is right unless one mode is harder to identify."
    )
    return [Note("masked", said)] if failures else []
