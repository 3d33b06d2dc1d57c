"""A file or a pipe, perhaps gzipped, that can be read from its start again while its format is in doubt."""

import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from .._messages import warn
from .limits import MOST_BYTES
from .source import encoding_of, text_of

Lines = Iterator[tuple[int, str]]

_TAG = re.compile(r"</?[a-zA-Z][^<>]*>")
_STARTS_DATA = re.compile(r"[-+.0-9[({]")
_HOLDS_POINTS = re.compile(r"[])}]\s*,\s*[(\[{]\s*-?[0-9]")
_CUT_OFF = "Exceeded limit"
_ALWAYS_KEPT = 1 << 20  # so that after an error, the other formats can be tried on a small file


class _DamagedError(Exception):
    """The compressed data ends early, or is corrupt."""


class Stream:
    """The bytes that are read are kept until :meth:`settle` is called, up to the limit on a file's size."""

    def __init__(self, name: str, file: Any) -> None:
        self.name = name
        self.basename = os.path.basename(name).lower().removesuffix(".gz")
        self.is_settled = False
        self._file = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
        self._kept = bytearray()
        self._damage, self._has_lost_bytes = "", False

    def settle(self) -> None:
        """Declare that the format is chosen. From now on the readers give warnings."""
        self.is_settled = True

    @contextmanager
    def on_trial(self) -> Iterator[None]:
        """Read from the start once more, with no warnings."""
        before, self.is_settled = self.is_settled, False
        try:
            yield
        finally:
            self.is_settled = before

    def bytes_at(self, position: int, size: int) -> bytes:
        if position < len(self._kept):
            return bytes(self._kept[position : position + size])
        if not self.is_settled and (position > MOST_BYTES or self._has_lost_bytes):
            raise ValueError(f"{self.name}: the file is larger than the limit of {MOST_BYTES >> 20} MiB")
        if self._damage:
            raise _DamagedError(self._damage)
        try:
            data: bytes = self._file.read1(min(size, 1 << 16))
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            self._damage = f"the compressed file is damaged: {error}"
            raise _DamagedError(self._damage) from None
        if self.is_settled and position > _ALWAYS_KEPT:
            self._has_lost_bytes |= bool(data)
        else:
            self._kept += data
        return data

    @cached_property
    def text(self) -> str:
        """The whole of a file that is within the limit."""
        try:
            return text_of(self.name, io.BufferedReader(_Reading(self)))[1]
        except _DamagedError as error:
            raise self.error(self._kept.count(b"\n") + 1, str(error)) from None

    def lines(self) -> Lines:
        """Yield the lines that are not blank, with their numbers, as they come."""
        number, file = 0, io.BufferedReader(_Reading(self))
        try:
            text = io.TextIOWrapper(file, encoding_of(file.peek(64)[:64]) or "utf-8", "replace")
            while line := text.readline(MOST_BYTES):
                number += 1
                if len(line) == MOST_BYTES or "\0" in line:
                    raise self.error(number, "this is not a text file, or the line is longer than the limit")
                if line := line.replace("\u2212", "-").strip().strip("\ufeff\x1a \t"):
                    yield number, line
        except _DamagedError as error:
            raise self.error(number + 1, str(error)) from None

    def list_lines(self) -> Lines:
        """Yield the lines of a list, less comments and the tags of a saved web page."""
        for number, line in self.lines():
            if "<" in line:
                line = _TAG.sub("", line).strip()
            if line.startswith(_CUT_OFF):
                self.warn(number, f"the list is incomplete: {line}")
            elif line and line[0] != "#":
                yield number, line

    def error(self, line: int, message: str) -> ValueError:
        return ValueError(f"{self.name}, line {line}: {message}")

    def warn(self, line: int, message: str) -> None:
        if self.is_settled:
            warn(f"{self.name}, line {line}: {message}")


class _Reading(io.RawIOBase):
    """One pass over a stream. Closing it leaves the file open for its owner."""

    def __init__(self, stream: Stream) -> None:
        self._stream, self._position = stream, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._stream.bytes_at(self._position, len(buffer))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)


def is_title(line: str) -> bool:
    """Tell whether a line at the start of a list is mere text."""
    return line.startswith(("%", "//", "/*")) or not (_STARTS_DATA.match(line) or _HOLDS_POINTS.search(line))
