"""Arrays of text. Looking at their bytes directly keeps a million rows quick."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from weibull_core.arrays import Indices, Mask


def texts(values: Iterable[str]) -> pa.Array:
    return pa.array(values, pa.string())


def mask(flags: pa.Array) -> Mask:
    return np.asarray(flags.to_numpy(zero_copy_only=False), bool)


def matches(text: pa.Array, pattern: str) -> Mask:
    return mask(pc.match_substring_regex(text, f"^(?:{pattern})$"))


def _edges(text: pa.Array) -> NDArray[np.int32]:
    return np.frombuffer(text.buffers()[1], np.int32)[text.offset :][: len(text) + 1]


def joined(text: pa.Array) -> bytes:
    """All the cells run together, in UTF-8."""
    if not len(text):
        return b""
    edges = _edges(text)
    return bytes(text.buffers()[2][edges[0] : edges[-1]])


def are_empty(text: pa.Array) -> Mask:
    edges = _edges(text) if len(text) else np.zeros(1)
    return np.asarray(edges[1:] == edges[:-1])


def trimmed(text: pa.Array) -> pa.Array:
    raw = joined(text)
    if raw.isascii() and not any(space in raw for space in b" \t\n\v\f\r"):
        return text
    return pc.utf8_trim_whitespace(text)


def with_points(text: pa.Array) -> pa.Array:
    """The same cells with each comma as a point."""
    edges = _edges(text)
    raw = joined(text).replace(b",", b".")
    return pa.StringArray.from_buffers(len(text), pa.py_buffer(edges - edges[0]), pa.py_buffer(raw))


def starting_with(text: pa.Array, starts: Iterable[str]) -> Indices:
    """The places of the cells that may begin with one of these pairs of ASCII characters."""
    raw = joined(text)
    present = [start for start in starts if start[0].encode() in raw and start[1].encode() in raw]
    if not present:
        return np.zeros(0, int)
    wanted = np.zeros(2**16, bool)
    wanted[np.frombuffer("".join(present).encode(), "<u2")] = True
    pairs = np.ndarray(len(raw) + 1, "<u2", raw + b"\0\0", strides=1)
    edges = _edges(text)
    return np.flatnonzero(wanted[pairs[edges[:-1] - edges[0]]])
