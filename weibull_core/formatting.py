"""Numbers as people read them: about four significant digits, and never `nan`."""

import math
import re
from collections.abc import Iterable, Sequence

MISSING = "–"
NEVER, NO_EFFECT = "never", "no effect"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def number(value: float | None, digits: int = 4) -> str:
    """26296.8 reads 26,300, and 0.00002098 reads 2.098×10⁻⁵."""
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    sign = "−" if value < 0 else ""
    mantissa, exponent = f"{abs(value):.{digits - 1}e}".split("e")
    power = int(exponent)
    if not -4 < power < 7:
        return sign + _scientific(mantissa, power)
    decimals = max(digits - 1 - power, 0)
    return sign + _trimmed(f"{float(f'{mantissa}e{power}'):,.{decimals}f}")


def from_log(log_value: float, digits: int = 4) -> str:
    """A positive number from its natural logarithm, even where it is too small for a float."""
    if not math.isfinite(log_value) or abs(log_value) < 700:
        return number(math.exp(log_value), digits)
    power, fraction = divmod(log_value / math.log(10), 1)
    mantissa, carry = f"{10**fraction:.{digits - 1}e}".split("e")
    return _scientific(mantissa, int(power) + int(carry))


def fixed(value: float | None, decimals: int = 2) -> str:
    """For log-likelihoods and information criteria, where only differences matter."""
    if value is None or not math.isfinite(value):
        return number(value)
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "−")


def percent(fraction: float, digits: int = 4) -> str:
    """Keeps the digits that tell 99.9993% from 100%."""
    if math.isnan(fraction):
        return MISSING
    if 0.99 < fraction < 1:
        digits = max(digits, min(1 - math.floor(math.log10(1 - fraction)), 12))
    return f"{number(100 * fraction, digits)}%"


def p_value(value: float | None) -> str:
    return "no p-value" if value is None else f"p = {number(value, 2)}"


def with_unit(value: float, unit: str) -> str:
    """As 20 hours, 1 hour or 15.7 thousand cycles."""
    text = number(value)
    if text == "1" and re.fullmatch("[a-z]{3,}s", unit):
        unit = unit[:-1]
    unit = re.sub("^(hundred|thousand|million|billion)s of ", r"\1 ", unit)
    return f"{text} {unit}".strip()


def life(value: float, unit: str = "") -> str:
    """A length of life, which may be endless."""
    return NEVER if value == math.inf else with_unit(value, unit)


def titled(name: str, unit: str, per: bool = False) -> str:
    """Time (hours), or with `per`, Hazard (1/hours). With no unit, just the name."""
    return f"{name} ({'1/' if per else ''}{unit})" if unit else name


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, this keeps the capitals of names further on."""
    return text[:1].upper() + text[1:]


def uncapitalised(text: str) -> str:
    return text[:1].lower() + text[1:]


def shortened(text: str, most: int) -> str:
    """Names that begin alike often differ at the end, so the middle goes."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def group_name(label: str) -> str:
    return label or "(no group)"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(words: Sequence[str]) -> str:
    """a, b and c."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def assigned(values: Iterable[tuple[str, float]], digits: int = 4) -> str:
    """a = 1 and b = 2."""
    return listed(
        [
            f"{name} = {NEVER if value == math.inf else number(value, digits)}"
            for name, value in values
        ]
    )


def power_of_ten(power: int) -> str:
    return f"10{str(power).translate(_SUPERSCRIPTS)}"


def subscript(number: int) -> str:
    return str(number).translate(_SUBSCRIPTS)


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20... times a power of ten that is not below `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10, 20) if step * power >= least)


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def _scientific(mantissa: str, power: int) -> str:
    return f"{_trimmed(mantissa)}×{power_of_ten(power)}"
