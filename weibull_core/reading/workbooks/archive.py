"""The zipped XML of xlsx and ods files, parsed as a stream."""

import io
import zipfile
from collections.abc import Callable, Iterator
from xml.parsers import expat

from weibull_core.reading import limits

Attributes = dict[str, str]
_CHUNK = 2**20
_LONGEST_TAG = 16 * _CHUNK


def is_true(value: str | None) -> bool:
    return value in ("1", "true")


class Archive:
    """Parts are found whatever the case of their names and the slant of their slashes."""

    def __init__(self, content: bytes) -> None:
        self._file = zipfile.ZipFile(io.BytesIO(content))
        limits.check_unpacked(limits.unpacked_size(self._file))
        self._members = {_key(member.filename): member for member in self._file.infolist()}

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._members

    def parse(
        self, part: str, parser: expat.XMLParserType, between: Callable[[], None] = lambda: None
    ) -> None:
        for _ in self._feed(part, parser):
            between()

    def elements(self, part: str) -> Iterator[tuple[str, Attributes]]:
        """Each element's name and attributes, without their prefixes."""
        found: list[tuple[str, Attributes]] = []
        parser = expat.ParserCreate()
        parser.StartElementHandler = lambda name, attributes: found.append((name, attributes))
        for _ in self._feed(part, parser):
            for name, attributes in found:
                yield _local(name), {_local(key): value for key, value in attributes.items()}
            found.clear()

    def _feed(self, part: str, parser: expat.XMLParserType) -> Iterator[None]:
        parser.buffer_text = True
        parser.EntityDeclHandler = _refuse_entity
        with self._file.open(self._members[_key(part)]) as stream:
            # Some writers leave a line before the declaration, which XML forbids.
            chunk = stream.read(_CHUNK).lstrip()
            while chunk:
                parser.Parse(chunk, False)
                if stream.tell() - parser.CurrentByteIndex > _LONGEST_TAG:
                    raise ValueError("a tag never ends")
                yield
                chunk = stream.read(_CHUNK)
        parser.Parse(b"", True)
        yield


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _key(part: str) -> str:
    return part.replace("\\", "/").lstrip("/").lower()


def _refuse_entity(*_: object) -> None:
    raise ValueError("no spreadsheet declares entities, and they can expand without bound")
