"""How much the reader accepts. Past a limit it refuses before it does the work."""

import zipfile

from weibull_core.errors import DataError

MOST_BYTES = 200 * 2**20
MOST_UNPACKED_BYTES = 1000 * 2**20
MOST_ROWS = 5_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 50_000_000
MOST_CHARACTERS = 400_000_000
MOST_STRINGS = 10_000_000


def check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise DataError(
            f"The file is larger than {MOST_BYTES // 2**20} MB. Remove the columns that are not "
            "needed, or merge equal rows and give a count column."
        )


def unpacked_size(archive: zipfile.ZipFile) -> int:
    """A part that holds more than it declares is cut short there, and fails its checksum."""
    parts = archive.infolist()
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise zipfile.BadZipFile("other kinds of compression are unpacked without a bound")
    return sum(part.file_size for part in parts)


def check_unpacked(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise DataError(
            f"The workbook unpacks to more than {MOST_UNPACKED_BYTES // 2**20:,} MB. "
            "Save the sheet with the life data as a CSV file."
        )


def check_characters(count: int) -> None:
    if count > MOST_CHARACTERS:
        raise DataError(
            f"The sheet's cells hold more than {MOST_CHARACTERS:,} characters. "
            "Remove the columns that are not needed."
        )


def check_strings(count: int) -> None:
    if count > MOST_STRINGS:
        raise DataError(
            f"The workbook holds more than {MOST_STRINGS:,} texts. "
            "Save the sheet with the life data as a CSV file."
        )


def check_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise DataError(
            f"The table has more than {MOST_CELLS:,} cells. Remove the columns that are not needed."
        )


def check_shape(rows: int, columns: int) -> None:
    if rows > MOST_ROWS:
        raise DataError(
            f"The table has more than {MOST_ROWS:,} rows. Merge equal rows and give a count column."
        )
    if columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise DataError(
            f"The table spans {rows:,} rows and {columns:,} columns, and the limits are "
            f"{MOST_COLUMNS:,} columns and {MOST_CELLS:,} cells. Remove the columns that are not "
            "needed, and any stray cells far from the table."
        )
