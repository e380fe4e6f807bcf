"""A path, bytes, an open file or a data frame -> table."""

import os
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa

from weibull_core.errors import DataError
from weibull_core.reading import limits
from weibull_core.reading.decoding import decode
from weibull_core.reading.delimited import read_text
from weibull_core.reading.findings import Findings, quoted
from weibull_core.reading.options import ReadOptions
from weibull_core.reading.strings import texts
from weibull_core.reading.table import Table, named_columns
from weibull_core.reading.tidying import tidy
from weibull_core.reading.typed_cells import cell_text
from weibull_core.reading.workbooks.book import is_workbook, read_workbook

Source = str | os.PathLike[str] | bytes | IO[bytes] | pd.DataFrame
FILE_OPTIONS = ("sheet", "encoding", "separator", "header_row")


def load(source: Source, options: ReadOptions, findings: Findings) -> Table:
    if isinstance(source, pd.Series):
        source = source.to_frame()
    if isinstance(source, pd.DataFrame):
        table = from_frame(source)
    elif is_workbook(content := _content(source)):
        table = read_workbook(content, options, findings)
    else:
        text = decode(content, options.encoding, findings)
        if not text or text.isspace():
            raise DataError(
                "The input is empty. Choose a file, or paste cells, with the life data."
            )
        table = read_text(text, options, findings)
    return tidy(table, findings)


def _content(source: Any) -> bytes:
    if isinstance(source, str | os.PathLike):
        try:
            limits.check_bytes(Path(source).stat().st_size)
            with Path(source).open("rb") as file:
                return _content(file)
        except DataError:
            raise
        except (OSError, ValueError) as error:
            raise DataError(
                f"The file {quoted(str(source))} cannot be opened "
                f"({getattr(error, 'strerror', error)}). Check the path."
            ) from None
    if hasattr(source, "read"):
        source = source.read(limits.MOST_BYTES + 1)
        source = source.encode(errors="replace") if isinstance(source, str) else source
    if not isinstance(source, bytes | bytearray | memoryview):
        raise DataError(
            f"A {type(source).__name__} cannot be read. Give a path, bytes, an open file or a "
            "DataFrame, or give a list of times to LifeData."
        )
    limits.check_bytes(len(source))
    return bytes(source)


def from_frame(frame: pd.DataFrame) -> Table:
    limits.check_shape(*frame.shape)
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    numbered = list(frame.columns) == list(range(frame.shape[1]))
    names = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame]
    arrays = [_as_text(frame.iloc[:, index]) for index in range(frame.shape[1])]
    return Table(named_columns(arrays, [] if numbered else names), np.arange(len(frame)) + 1, True)


def _as_text(series: "pd.Series[Any]") -> pa.Array:
    if series.dtype.kind in "iuf" and not isinstance(series.dtype, pd.SparseDtype):
        numbers = pa.array(series.astype(float) if series.dtype.kind == "f" else series)
        joined = numbers.combine_chunks() if isinstance(numbers, pa.ChunkedArray) else numbers
        return joined.cast(pa.string()).fill_null("")
    try:
        codes, values = pd.factorize(series)
    except TypeError:
        codes, values = pd.factorize(series.map(str))
    labels = [cell_text(value).encode(errors="replace").decode() for value in values]
    return texts([*labels, ""]).take(np.where(codes < 0, len(labels), codes))
