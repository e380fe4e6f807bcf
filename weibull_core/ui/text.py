"""Users' text where Streamlit reads Markdown, and in the names of files."""

import re

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Emoji codes, bare links and arrows are replaced after escapes are read, so escapes cannot stop
# them. An invisible word joiner can.
_REPLACED = re.compile(
    r"(?<=:)(?=[\w+/-]+:|//)|(?<=www)(?=\.)|(?<=\S)(?=@)|(?<=[-<>~])(?=[-=>])", re.IGNORECASE
)


def literal(text: str) -> str:
    """Markdown that shows exactly `text`: for labels, alerts, headings, tabs and radio options."""
    joined = _REPLACED.sub("\u2060", " ".join(text.split()))
    return _PUNCTUATION.sub(r"\\\1", joined)


def file_stem(text: str, otherwise: str) -> str:
    """A name for a download that every file system takes."""
    return "-".join(re.findall(r"\w+", text)).lower()[:60] or otherwise
