"""What the reader has to tell the user: assumptions, questions and problems."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from weibull_core.arrays import Indices

Spelling = Callable[[str, Any], str]
"""Writes an option and its value as the user would type them. A value of None is left open."""

NAMED = 8
_LONGEST = 60


def as_keyword(option: str, value: Any) -> str:
    if value is None:
        return f"the option {option}"
    return f"{option}={int(value) if str(value).isascii() and _is_code(value) else value!r}"


def _is_code(value: Any) -> bool:
    return isinstance(value, str) and value.isdigit() and str(int(value[:9])) == value


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return f'"{text[:_LONGEST]}..."' if len(text) > _LONGEST else f'"{text}"'


def listed(items: Iterable[str], total: int | None = None, joint: str = "and") -> str:
    """The first few items as a phrase: "a, b and 3 more"."""
    given = list(items)
    shown = given[:NAMED]
    if (more := (len(given) if total is None else total) - len(shown)) > 0:
        shown.append(f"{more:,} more")
    return "".join(shown) if len(shown) < 2 else f"{', '.join(shown[:-1])} {joint} {shown[-1]}"


def rows_named(rows: Sequence[int] | Indices) -> str:
    if len(rows) > 2 and rows[-1] - rows[0] == len(rows) - 1:
        return f"Rows {rows[0]} to {rows[-1]}"
    return f"{'Rows' if len(rows) > 1 else 'Row'} {listed(map(str, rows[:NAMED]), len(rows))}"


@dataclass(frozen=True)
class Choice:
    """One answer to a question, and the options that give it."""

    label: str
    settings: Mapping[str, Any]


@dataclass(frozen=True)
class Question:
    """A guess that could change the result. Without choices, `option` takes a typed answer."""

    text: str
    option: str
    choices: tuple[Choice, ...] = ()

    def message(self, spell: Spelling = as_keyword) -> str:
        ways = [
            f"{' with '.join(spell(*pair) for pair in choice.settings.items())} ({choice.label})"
            for choice in self.choices
        ]
        return f"{self.text} Set {listed(ways, joint='or') or spell(self.option, None)}."


@dataclass(frozen=True, eq=False)
class Problem:
    """One fault, in these rows of the file. `values` holds the cells of the first few."""

    rows: Indices
    values: tuple[str, ...]
    column: str
    cause: str
    options: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        cells = (
            f"{row} ({quoted(value) if value else 'empty'})"
            for row, value in zip(self.rows, self.values, strict=False)
        )
        where = f" of {quoted(self.column)}" if self.column else ""
        return (
            f"{'Rows' if len(self.rows) > 1 else 'Row'} {listed(cells, len(self.rows))}{where}: "
            f"{self.cause}"
        )

    def message(self, spell: Spelling = as_keyword) -> str:
        ways = " or ".join(spell(option, None) for option in self.options)
        return f"{self.text} To do so, set {ways}." if ways else self.text


@dataclass
class Findings:
    """Collects what each step of the reader finds."""

    assumptions: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def assume(self, text: str) -> None:
        if text not in self.assumptions:
            self.assumptions.append(text)

    def leave_out(self, columns: Sequence[str]) -> None:
        if columns:
            noun = "columns" if len(columns) > 1 else "column"
            self.assume(f"Not used: the {noun} {listed(map(quoted, columns))}.")

    def withdraw(self, text: str) -> None:
        self.assumptions = [each for each in self.assumptions if each != text]

    def include(self, other: "Findings") -> None:
        for text in other.assumptions:
            self.assume(text)
        for question in other.questions:
            self.ask(question.text, question.option, *question.choices)

    def ask(self, text: str, option: str, *choices: Choice) -> None:
        if all(question.option != option for question in self.questions):
            self.questions.append(Question(text, option, choices))
