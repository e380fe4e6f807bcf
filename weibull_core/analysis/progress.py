"""How slow work says how far it has come."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Takes the fraction that is done."""
