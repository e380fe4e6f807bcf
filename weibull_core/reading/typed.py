"""Lists of numbers that a user types into a box."""

import math
import re

from weibull_core.errors import DataError


def number_list(text: str, what: str) -> list[float]:
    """The numbers in some text, with commas, semicolons or spaces between them."""
    if unclear := re.search(r"(?<![^\s;])[\d.]+,\d[\d.]*(?![\d.]|,\d)|\d+(,\d{3})*,000", text):
        raise DataError(
            f"In the {what}, {unclear[0]} could be one number or two. Put a space after each "
            "comma, and write numbers like 1500 or 2.5."
        )
    values = []
    for word in re.findall(r"[^\s,;%]+", text):
        try:
            values.append(float(word))
        except ValueError:
            values.append(math.nan)
        if not math.isfinite(values[-1]):
            raise DataError(f"In the {what}, {word!r} is not a number. Correct or remove it.")
    if not values:
        raise DataError(f"No {what} are given. List them with commas between.")
    return values
