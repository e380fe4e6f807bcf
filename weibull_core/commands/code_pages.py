"""Text that comes from, or goes to, a system that does not use UTF-8."""

import os
import re
import unicodedata
from typing import Any, TextIO

_SIGNS = {
    "−": "-",
    "–": "-",
    "—": "-",
    "×": "x",
    "·": "*",
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "→": "->",
    "∞": "inf",
    "√": "sqrt",
    "½": "1/2",
    "“": '"',
    "”": '"',
    "•": "*",
}
# An exponent is spelt as a whole, since code pages have ² but not ⁴.
_FOREIGN = re.compile(r"(?P<power>[⁺⁻⁰¹²³⁴-⁹]+)|[^\x00-\x7f]")
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")


def readable(argument: str) -> str:
    """A file name or an argument whose bytes may be Latin-1, as text that any file can hold."""
    try:
        argument.encode()
    except UnicodeEncodeError:
        try:
            return os.fsencode(argument).decode()
        except UnicodeError:
            return os.fsencode(argument).decode("cp1252", "replace")
    return argument


class Spelling:
    """A stream that spells out what its encoding lacks: η as eta, and 10⁻⁴ as 10^-4."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._encoding = getattr(stream, "encoding", None) or "utf-8"

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        return self._stream.write(text if self._fits(text) else _FOREIGN.sub(self._spelt, text))

    def flush(self) -> None:
        self._stream.flush()

    def _fits(self, text: str) -> bool:
        try:
            text.encode(self._encoding)
        except UnicodeEncodeError:
            return False
        return True

    def _spelt(self, match: re.Match[str]) -> str:
        if self._fits(found := match[0]):
            return found
        plain = "".join(
            _SIGNS.get(part, part)
            for part in unicodedata.normalize("NFKD", _SIGNS.get(found, found))
            if not unicodedata.combining(part)
        )
        if match["power"]:
            return f"^{plain}"
        if greek := _GREEK.fullmatch(unicodedata.name(found, "")):
            name = greek[2].lower().replace("lamda", "lambda")
            return name if greek[1] == "SMALL" else name.title()
        return plain if plain.isascii() else found.encode("ascii", "backslashreplace").decode()
