"""What a result says about how far it can be trusted."""

from __future__ import annotations

from collections.abc import Iterable


class Note(str):
    """A sentence for people, with a `code` for programs. Its words may change, but not its code."""

    code: str

    def __new__(cls, code: str, text: str) -> Note:
        note = super().__new__(cls, text)
        note.code = code
        return note

    def __reduce__(self) -> tuple[type[Note], tuple[str, str]]:
        return Note, (self.code, str(self))


def codes(notes: Iterable[Note]) -> set[str]:
    return {note.code for note in notes}
