"""What a result says about how far it can be trusted."""

from __future__ import annotations

from collections.abc import Iterable


class Note(str):
    """A sentence for people, with a `code` for programs. Its words may change, but not its code.

    `offer` is the remedy, where one step is enough: a model's name, "modes", "stress" or "groups".
    """

    code: str
    offer: str

    def __new__(cls, code: str, text: str, offer: str = "") -> Note:
        note = super().__new__(cls, text)
        note.code, note.offer = code, offer
        return note

    def __reduce__(self) -> tuple[type[Note], tuple[str, str, str]]:
        return Note, (self.code, str(self), self.offer)


def codes(notes: Iterable[Note]) -> set[str]:
    return {note.code for note in notes}
