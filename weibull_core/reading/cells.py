"""What a single cell looks like: a number, a date, a gap, or words."""

import re

from weibull_core.reading.vocabulary import UNITS

_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"


def _number(mark: str, thousands: str) -> str:
    groups = "|".join(rf"(?:{gap}[0-9]{{3}})+" for gap in (thousands, " ", "'"))
    lakhs = rf"(?:{thousands}[0-9]{{2}})+{thousands}[0-9]{{3}}"
    whole = rf"(?:[1-9][0-9]{{0,2}}(?:{groups}|{lakhs})|[0-9]+)"
    return rf"[+-]?(?:{whole}(?:{mark}[0-9]*)?|{mark}[0-9]+){_EXPONENT}"


NUMBER = {"point": _number(r"\.", ","), "comma": _number(",", r"\.")}
PLAIN_NUMBER = rf"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+){_EXPONENT}"
MARKED_NUMBER = re.compile(rf"(?:[<>]=?)? ?(?:{NUMBER['point']}|{NUMBER['comma']}) ?[+*]?")
BLANKS = ("", "*", "-", "--", "–", "—", "•", ".", "na", "n/a", "nan", "null", "none")
NO_RESULT = "#FORMULA"
NO_RESULT_REMEDY = "Open the workbook in a spreadsheet program, and save it again."
INFINITIES = ("inf", "+inf", "infinity", "\N{INFINITY}")

_DATE = re.compile(
    r"(\d{1,4}([-/.])\d{1,2}\2\d{1,4}|\d{1,2}\w{0,2}[-. /]+[^\W\d]{3,9}[-., /]+\d{2,4}"
    r"|[^\W\d]{3,9}\.? \d{1,2}\w{0,2},? \d{4})(,?[ T]+\d{1,2}:\d\d.{0,20})?"
)
_RULE = re.compile(r"[-=_~+|: \t]*[-=_~]{3}[-=_~+|: \t]*")
_FAULT = re.compile(r"#[A-Z/0]{3,}[!?]?|#+|\?+|-inf|[<>~]?[\d.,]+[^\W\d]?[\d.,]*[+*?]?")
_WITH_UNIT = re.compile(r"(.*[0-9]) ?([^\W\d]+)\.?[+*]?")
_LONGEST_VALUE = 60
_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    "\xa0\u2009\u202f\u3000\u2019\u2212\u2264\u2265", "    '-<>", "\u200b\u200e\u200f\ufeff"
)


def plain(cell: str) -> str:
    """Full-width characters, typographic signs and unusual spaces as ASCII."""
    return cell if cell.isascii() else cell.translate(_ASCII).strip()


def is_number(cell: str) -> bool:
    return len(cell) < _LONGEST_VALUE and MARKED_NUMBER.fullmatch(plain(cell)) is not None


def is_date(cell: str) -> bool:
    return len(cell) < _LONGEST_VALUE and _DATE.fullmatch(plain(cell)) is not None


def unit_after(cell: str) -> str:
    """The unit in a cell such as "450 h". A capital letter on its own is a status, not a unit."""
    match = _WITH_UNIT.fullmatch(cell[:_LONGEST_VALUE])
    if not match or not is_number(match[1]):
        return ""
    return match[2] if (match[2].lower() if len(match[2]) > 1 else match[2]) in UNITS else ""


def is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell) or bool(unit_after(cell))


def is_blank(cell: str) -> bool:
    return cell.lower() in BLANKS


def is_wordy(cell: str) -> bool:
    """Whether a cell could be a name, and not a value, a gap or a mistyped number."""
    if len(cell) >= _LONGEST_VALUE:
        return True
    spoilt = _FAULT.fullmatch(cell) and cell != "#"
    return not (is_blank(cell) or is_value(cell) or spoilt or cell.lower() in INFINITIES)


def is_rule(text: str) -> bool:
    return len(text) < 1000 and _RULE.fullmatch(text) is not None


def is_error(cell: str) -> bool:
    """Whether a cell is a spreadsheet's error, such as #N/A, which stands where a value would."""
    return len(cell) > 1 and cell.startswith("#") and _FAULT.fullmatch(cell) is not None
