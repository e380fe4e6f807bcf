"""Work out what separates the columns of a text, from its first lines."""

import csv
import re
from collections import Counter

from weibull_core.reading import cells, vocabulary
from weibull_core.reading.findings import Choice, Findings, quoted
from weibull_core.reading.options import SEPARATORS, ReadOptions

# "120 +", "< 5" and "Not failed" are each one cell.
TOKEN = re.compile(r'"[^"]*"|(?:(?:[<>]|not|still) )?[^ \t]+(?: \+(?![^ \t]))?', re.I)
PHRASE = re.compile(r"[^ ]+(?: [^ ]+)*")
_DELIMITERS = ("tab", "semicolon", "bar", "comma")
_LONGEST_LINE = 20_000


def split(line: str, separator: str) -> list[str]:
    line = line[:_LONGEST_LINE]
    if separator == "none":
        return [line.strip().strip('"')]
    if separator == "spaces":
        return [token.strip('"') for token in TOKEN.findall(line)]
    fields = next(csv.reader([line], delimiter=SEPARATORS[separator], skipinitialspace=True), [])
    return [field.strip() for field in fields]


def is_spaced_data(line: str) -> bool:
    """Whether a line is values between spaces, and not a sentence with a number in it."""
    tokens = split(line, "spaces")
    values = sum(map(cells.is_value, tokens))
    phrases = PHRASE.findall(line[:_LONGEST_LINE])
    lined_up = len(phrases) > 3 and any(map(cells.is_value, phrases)) and ":" not in line
    few_words = len(tokens) - values <= max(3, values)
    return values > 0 and (few_words or lined_up) and "=" not in tokens


def spaced_data(lines: list[str]) -> list[int]:
    """The places of the lines of data. However wordy, they are lines that most others are like."""
    found = [is_spaced_data(line) for line in lines]
    wordy = [index for index, line in enumerate(lines) if line.strip() and not found[index]]
    for pieces in (TOKEN, PHRASE) if len(wordy) > 2 else ():
        shapes = [
            tuple(map(cells.is_value, pieces.findall(line[:_LONGEST_LINE]))) for line in lines
        ]
        valued = Counter(shape for shape in shapes if len(shape) > 1 and any(shape))
        for usual, count in valued.most_common(1):
            if count > 1 and 2 * count > valued.total():
                found = [old or shape == usual for old, shape in zip(found, shapes, strict=True)]
    return [index for index, is_data in enumerate(found) if is_data]


def guess_separator(lines: list[str], options: ReadOptions, findings: Findings) -> str:
    lines = [line for line in lines if line.strip()]
    rules = [index for index, line in enumerate(lines[:-1]) if cells.is_rule(line)]
    for index in rules:
        if is_spaced_data(lines[index + 1]) and index > 0:
            if not any(cells.is_value(split(line, "spaces")[0]) for line in lines[:index][-2:]):
                lines = lines[index - 1 : index] + lines[index + 1 :]
            break
    held = {name: [line for line in lines if _holds_data(line, name)] for name in SEPARATORS}
    if not any(2 * len(found) > len(lines) for found in held.values()):
        spaced = (lines[index] for index in spaced_data(lines))
        held["spaces"] = [line for line in spaced if len(split(line, "spaces")) > 1]
    most = max(map(len, held.values()))
    if not most:
        return max(_DELIMITERS, key=lambda name: sum(SEPARATORS[name] in line for line in lines))
    for name in _DELIMITERS[:-1]:
        if 2 * len(held[name]) >= most or (held[name] and _is_headed(lines, held[name], name)):
            return name
    if with_commas := held["comma"]:
        if _is_headed(lines, with_commas, "comma"):
            return "comma"
        if all(_holds_data(line, "none") for line in with_commas):
            if 2 * len(held["none"]) >= most:
                return _commas_in_numbers(lines, held["none"], options, findings)
        elif 2 * len(with_commas) >= most and not all(map(_commas_are_marks, with_commas)):
            return "comma"
    if held["spaces"] and all(_holds_data(line, "none") for line in held["spaces"]):
        return _spaces_in_numbers(lines, held["spaces"], held["none"], findings)
    side_by_side = held["none"] and "  " in _above(lines, held["none"]).strip()
    wide = len(held["spaces"]) > len(held["none"]) or _is_wide(held)
    return "spaces" if wide or side_by_side else "none"


def _holds_data(line: str, separator: str) -> bool:
    fields = split(line, separator)
    if separator == "spaces":
        return len(fields) > 1 and is_spaced_data(line)
    return (len(fields) > 1 or separator == "none") and any(map(cells.is_value, fields))


def _is_wide(held: dict[str, list[str]]) -> bool:
    """Whether some lines hold several values, as beside a longer column."""
    return any(all(map(cells.is_value, split(line, "spaces"))) for line in held["spaces"])


def _above(lines: list[str], data: list[str]) -> str:
    first = next(
        index for index, line in enumerate(lines) if line == data[0] or _holds_data(line, "none")
    )
    return lines[first - 1] if first else ""


def _is_headed(lines: list[str], data: list[str], separator: str) -> bool:
    """Whether the line above the data has as many names as the data have cells."""
    above = _above(lines, data)
    names = split(above, separator)
    # "Life, hours" above "17,88" is one name, since the data would have the same space.
    prose = separator == "comma" and ", " in above and all(_holds_data(row, "none") for row in data)
    if prose and len(names) == 2 and vocabulary.is_unit(names[1]):
        return False
    return len(names) == len(split(data[0], separator)) and not any(map(cells.is_value, names))


def _commas_are_marks(line: str) -> bool:
    return all(cells.is_number(token) for token in split(line, "spaces") if "," in token)


def _commas_in_numbers(
    lines: list[str], data: list[str], options: ReadOptions, findings: Findings
) -> str:
    """Lines such as 17,88 are one number or two."""
    if options.decimal == "comma" or any("," not in line for line in data):
        return "none"
    if {line.strip().split(",", 1)[1] for line in data} <= {"0", "1", "2"}:
        return "comma"
    if vocabulary.time_rank(_above(lines, data)):
        return "none"
    return _ask(data[0], "comma", findings)


def _spaces_in_numbers(
    lines: list[str], spaced: list[str], data: list[str], findings: Findings
) -> str:
    """Lines such as 1 150 are one number or two."""
    names = split(_above(lines, data), "spaces")
    if len(names) == 1:
        return "none"
    return "spaces" if len(spaced) == len(data) and names else _ask(spaced[0], "spaces", findings)


def _ask(line: str, separator: str, findings: Findings) -> str:
    findings.ask(
        f"Is {quoted(line)} one number, or are these separate columns?",
        "separator",
        Choice("one number", {"separator": "none"}),
        Choice("separate columns", {"separator": separator}),
    )
    return "none"
