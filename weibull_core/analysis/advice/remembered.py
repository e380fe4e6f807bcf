"""Findings about a data set that every caution shares, kept for as long as the data live."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from weibull_core.data.life_data import LifeData

Found = TypeVar("Found")


def remembered(find: Callable[[LifeData], Found]) -> Callable[[LifeData], Found]:
    """What `find` returns must not hold the data, or they would never be freed."""
    known: WeakKeyDictionary[LifeData, Found] = WeakKeyDictionary()

    @wraps(find)
    def recall(data: LifeData) -> Found:
        if data not in known:
            known[data] = find(data)
        return known[data]

    return recall
