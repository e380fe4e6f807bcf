"""Text whose columns are lined up with spaces, as in printouts and .dat files."""

import re
from itertools import pairwise

import numpy as np

from weibull_core.reading import cells, vocabulary
from weibull_core.reading.findings import Findings
from weibull_core.reading.header import ROWS_SEARCHED, Header, note_preamble
from weibull_core.reading.separators import PHRASE, TOKEN, spaced_data, split

Span = tuple[int, int]
_NAME = re.compile(r"[^ ]+(?: (?:to|of|at|in) [^ ]+| [(\[][^()\[\]]*[)\]])*", re.I)
_MONTH_AND_YEAR = re.compile(r"[A-Za-z]{3,9} (19|20)\d\d| *")
_HEADING_LINES = 3
_LONGEST_PREAMBLE = 40


def split_aligned(
    lines: list[str], header_row: int | None, findings: Findings
) -> tuple[Header, list[list[str]]]:
    """The header, and the cells of each line below it."""
    lines = [line.expandtabs().rstrip() for line in lines]
    start = _first_data(lines[:ROWS_SEARCHED]) if header_row is None else header_row
    body = [line if not cells.is_rule(line) else "" for line in lines[start:]]
    data = [body[index] for index in spaced_data(body[:ROWS_SEARCHED])]
    rows = [split(line, "spaces") for line in body]
    if not data:
        return Header(start), rows
    widest = max(data, key=lambda line: len(TOKEN.findall(line)))
    spans = [token.span() for token in TOKEN.finditer(widest)]
    above = [index for index in range(min(start, len(lines))) if _is_text(lines[index])]
    # With empty cells, or spaces inside cells, only its place says where a cell belongs.
    last_heading = lines[above[-1]] if above else ""
    gutters = _spans_between_gutters(data, last_heading)
    ragged = len({len(row) for row in rows if row}) > 1
    most = max(len(spans), len(PHRASE.findall(last_heading)))
    settled = not ragged and len(spans) == most and most in map(len, _names_in(last_heading))
    placed = not settled and 1 < len(gutters) <= most and (ragged or len(gutters) != len(spans))
    if not settled and _parted_by_wide_gaps(body, last_heading):
        spans = [phrase.span() for phrase in PHRASE.finditer(widest)]
        rows = [[phrase.strip('"') for phrase in PHRASE.findall(line)] for line in body]
    elif not settled and (named := _ends_in_free_text(rows, last_heading)):
        spans = spans[:named]
        rows = [[*row[: named - 1], " ".join(row[named - 1 :])] for row in rows]
    elif placed and _fits(data, gutters):
        spans = gutters
        rows = [_by_place(line, spans, TOKEN) if line else [] for line in body]
    names, units, top = _headings(lines, above, spans, start)
    note_preamble([[line] for line in lines[:top]], findings)
    return Header(start, names, units), rows


def _is_text(line: str) -> bool:
    return bool(line) and not cells.is_rule(line)


def _names_in(heading: str) -> tuple[list[str], ...]:
    """The ways to part a line into names: at wide gaps, at every space, or between phrases."""
    return PHRASE.findall(heading), split(heading, "spaces"), _NAME.findall(heading)


def _parted_by_wide_gaps(body: list[str], heading: str) -> bool:
    """Whether two spaces or more part every line into one cell for each name."""
    named = len(PHRASE.findall(heading))
    return named > 1 and all(len(PHRASE.findall(line)) == named for line in body if line)


def _ends_in_free_text(rows: list[list[str]], heading: str) -> int:
    """The number of names, if single spaces part them and the last column has spaces in it."""
    named = len(_NAME.findall(heading))
    longer = [row for row in rows if len(row) > named]
    if named < 2 or "  " in heading or not longer or any(0 < len(row) < named for row in rows):
        return 0
    return 0 if all(cells.is_value(row[-1]) for row in longer) else named


def _first_data(lines: list[str]) -> int:
    data = spaced_data(lines)
    if not data:
        return 0
    shapes = {index: [*map(cells.is_value, split(lines[index], "spaces"))] for index in data}
    late = [shapes[index] for index in data[len(data) // 2 :]]
    usual = max(late, key=late.count)
    # Notes above the table may hold numbers too, but seldom in the pattern of the data.
    alike = [index for index in data if shapes[index] == usual or all(shapes[index])]
    for index, line in enumerate(lines):
        if cells.is_rule(line) and 2 * sum(row > index for row in alike) > len(alike):
            following = next(row for row in range(index, len(lines)) if _is_text(lines[row]))
            if following in shapes and not any(all(shapes[row]) for row in alike if row < index):
                return following
    for index in data[:_LONGEST_PREAMBLE]:
        opens_table = index > 1 and not lines[index - 2] and index - 1 not in shapes
        if opens_table and vocabulary.is_known(lines[index - 1]):
            earlier = (row for row in data if row < index and ": " not in lines[row])
            if all(shapes[row] != shapes[index] for row in earlier):
                return index
            break
    first = alike[0]
    while first - 1 in shapes and not _is_heading(lines[first - 1]):
        first -= 1
    return first


def _is_heading(line: str) -> bool:
    """Whether a line with numbers in it is names, as "Sample 1  Sample 2" is."""
    phrases = PHRASE.findall(line)
    return (not any(map(cells.is_value, phrases)) and len(phrases) > 1) or line.startswith("#")


def _spans_between_gutters(data: list[str], heading: str) -> list[Span]:
    inked = np.zeros(max(map(len, data)) + 2, bool)
    for line in data:
        for token in TOKEN.finditer(line):
            inked[token.start() + 1 : token.end() + 1] = True
    edges = np.flatnonzero(np.diff(inked)).tolist()
    spans: list[Span] = []
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        wordy = not any(cells.is_value(line[start:end].strip()) for line in data)
        if spans:
            wordy |= all(_MONTH_AND_YEAR.fullmatch(line[spans[-1][0] : end]) for line in data)
        headed = any(abs(word.start() - start) < 2 for word in TOKEN.finditer(heading))
        if spans and start - spans[-1][1] == 1 and wordy and heading and not headed:
            start = spans.pop()[0]
        spans.append((start, end))
    return spans


def _fits(data: list[str], spans: list[Span]) -> bool:
    """Whether no place holds two values, as it would if the lines were not lined up."""
    return not any(
        cells.is_value(one) and cells.is_value(other)
        for line in data
        for cell in _by_place(line, spans, TOKEN)
        for one, other in pairwise(cell.split())
    )


def _by_place(line: str, spans: list[Span], pieces: re.Pattern[str]) -> list[str]:
    row = [""] * len(spans)
    for piece in pieces.finditer(line):
        start, end = piece.span()
        overlaps = [min(end, right) - max(start, left) for left, right in spans]
        nearest = overlaps.index(max(overlaps))
        row[nearest] = f"{row[nearest]} {piece[0].strip(chr(34))}".strip()
    return row


def _headings(
    lines: list[str], above: list[int], spans: list[Span], start: int
) -> tuple[list[str], list[str], int]:
    """The names and units, and the line on which they begin. Names may take several lines."""
    names, units, top = [""] * len(spans), [""] * len(spans), start
    ruled = bool(above) and any(map(cells.is_rule, lines[above[-1] : start]))
    for index in reversed(above[-_HEADING_LINES:]):
        named = any(names)
        if named and (not ruled or index != top - 1):
            break
        parts = _heading_cells(lines[index], spans, nearest=top == start)
        if parts is None:
            break
        if top == start and index - 1 in above and all(map(vocabulary.is_unit, parts)):
            units = parts
        else:
            names = [f"{part} {name}".strip() for part, name in zip(parts, names, strict=True)]
        top = index
    return (names, units, top) if any(names) else (units, [], top)


def _heading_cells(line: str, spans: list[Span], nearest: bool) -> list[str] | None:
    line = re.sub(r"^#", " ", line)
    phrases, tokens, _ = ways = _names_in(line)
    for parts in ways:
        if len(parts) == len(spans):
            return [part.strip('"') for part in parts]
    if line.startswith('"') and len(tokens) == len(spans) - 1:
        return ["", *tokens]
    if len(tokens) < len(spans):
        return _by_place(line, spans, TOKEN)
    if nearest and len(line) <= 2 * spans[-1][1] + 10 and len(phrases) > 1:
        return _by_place(line, spans, TOKEN)
    return None
