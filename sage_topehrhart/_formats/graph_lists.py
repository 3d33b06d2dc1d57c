"""A list of graphs, one to a line, in a file or a pipe, and the family that makes polytopes of them."""

import gzip
import io
import os
import select
import stat
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from .._inputs import as_polytope
from .._inputs.from_rows import inequality_polytope
from .._inputs.graphs import GRAPH_FAMILIES
from .._numbers import brief
from .graph6 import HEADER, read_line
from .limits import MOST_BYTES
from .source import file_name

_PORTION = 1 << 18


def family_named(family: Any) -> Callable[[Any], Any]:
    """Return a constructor, which may be given by its name."""
    if callable(family) and getattr(family, "__module__", "").endswith("._families.matroid"):
        family = "matroid"  # that of a graph
    if callable(family):
        return family
    name = family.replace("-", "_").removesuffix("_polytope") if isinstance(family, str) else None
    if name not in GRAPH_FAMILIES:
        raise (ValueError if name else TypeError)(
            f"family must be a function of a graph, or one of {', '.join(GRAPH_FAMILIES)}, "
            f"but is {brief(family)}"
        )
    return GRAPH_FAMILIES[name].function


def name_of_family(family: Any) -> str | None:
    """Return the name of one of the package's constructors, and None for a user's function."""
    return next((name for name, own in GRAPH_FAMILIES.items() if own.function is family), None)


def graph_of(line: bytes, family: Callable[[Any], Any]) -> Any:
    """Return the Sage graph, or raise a ValueError for a line that is damaged or of the wrong kind."""
    read = read_line(line)
    if (name := name_of_family(family)) and GRAPH_FAMILIES[name].is_directed != read.is_directed:
        wanted = "graph6 or sparse6" if read.is_directed else "digraph6, as genposetg writes it"
        raise ValueError(f"the family {name} takes {wanted}, but this is {brief(line.decode())}")
    return read.sage_graph()


def _by_vertices(family: Callable[[Any], Any], graph: Any) -> Any:
    P = family(graph)
    columns = [0, *[1 + P.coordinates().index(vertex) for vertex in sorted(graph)]]
    return inequality_polytope([[row[j] for j in columns] for row in P.inequalities()])


def _unread_part(file: Any) -> Any:
    """Return the bytes under a text file, unless it has been read from, and so has taken some in advance."""
    if isinstance(file, io.TextIOWrapper):
        with suppress(io.UnsupportedOperation):  # after the first read, a file refuses a new encoding
            file.reconfigure(encoding=file.encoding, errors=file.errors)
            return file.buffer
    return file


class GraphList(Iterator[tuple[str, Any]]):
    """
    An iterator of the pairs (line, polytope). A sweep takes the lines instead, and its workers build the
    rest.

    ``count`` lines have been taken, the blank ones too.
    """

    def __init__(self, source: Any, family: Any) -> None:
        self._owned: list[Any] = []
        self.family, self.count = family_named(family), 0
        self._source = source  # a text file closes its bytes when it is collected
        self._file: Any = _unread_part(source) if hasattr(source, "read") else None
        if self._file is None:
            self.name = file_name(source)
            os.stat(self.name)  # a missing file is an error now, and a named pipe is opened only later
        else:
            name = getattr(source, "name", None)
            self.name = (
                "the standard input" if name == "<stdin>" else name if isinstance(name, str) else "the list"
            )
        self._lines, self._first = list[bytes](), 0
        self._rest, self._has_begun, self._has_ended = b"", False, False
        self.damage: ValueError | None = None  # why the list has ended early, if it has

    def error(self, position: int, message: Any) -> ValueError:
        return ValueError(f"{self.name}, line {position + 1}: {message}")

    def __next__(self) -> tuple[str, Any]:
        while self.has_lines(1, None):
            if line := self.take(1)[0]:
                return line.decode(errors="replace"), self._built(line, self.count - 1)
        raise self.damage or StopIteration

    def first_size(self) -> int:
        """Return the number of the coordinates of the next polytope, which stays in the list."""
        position = 0
        while self.has_lines(position + 1, None):
            if line := self.peek(position + 1)[-1]:
                return int(as_polytope(self._built(line, self.count + position)).ambient_dim)
            position += 1
        return 0

    def sort_coordinates(self) -> None:
        """Let the i-th coordinate be that of the i-th vertex, also for posets, which Sage would reorder."""
        if (name := name_of_family(self.family)) and GRAPH_FAMILIES[name].is_directed:
            self.family = partial(_by_vertices, self.family)

    def _built(self, line: bytes, position: int) -> Any:
        try:
            graph = graph_of(line, self.family)
        except ValueError as error:
            raise self.error(position, error) from None
        return self.family(graph)

    def release(self) -> None:
        """
        In a forked process, let go of both ends of the pipe.

        If a thread of the parent writes the list, an inherited end would keep it from ever ending.
        """
        with suppress(OSError, ValueError, AttributeError), open(os.devnull, "rb") as nothing:
            own = os.fstat(self._file.fileno())
            for number in map(int, os.listdir("/dev/fd")) if stat.S_ISFIFO(own.st_mode) else ():
                with suppress(OSError):
                    if os.path.samestat(own, os.fstat(number)):
                        os.dup2(nothing.fileno(), number)

    def close(self) -> None:
        self._has_ended = True
        while self._owned:
            self._owned.pop().close()

    __del__ = close

    @property
    def has_ended(self) -> bool:
        """Whether no line can come beyond those that wait."""
        return self._has_ended

    @property
    def waiting(self) -> int:
        """The number of the lines that have been read, and not taken."""
        return len(self._lines) - self._first

    def has_lines(self, count: int, patience: float | None) -> bool:
        """Read until so many wait. Give up at the end, or after a silence of so many seconds."""
        while self.waiting < count and not self._has_ended and self._is_ready(patience):
            self._read()
        return self.waiting >= count

    def peek(self, count: int) -> list[bytes]:
        return self._lines[self._first : self._first + count]

    def take(self, count: int) -> list[bytes]:
        taken = self.peek(count)
        self.count, self._first = self.count + len(taken), self._first + len(taken)
        return taken

    def _is_ready(self, patience: float | None) -> bool:
        """The first portion empties any buffer of the file, and no later one fills it."""
        if patience is not None and self._has_begun and not isinstance(self._file, gzip.GzipFile):
            with suppress(OSError, ValueError, TypeError):  # it has no descriptor
                return bool(select.select([self._file], [], [], patience)[0])
        return True

    def _read(self) -> None:
        if self._file is None:
            self._owned.append(file := open(self.name, "rb"))  # noqa: SIM115
            self._file = file
        if not self._has_begun and hasattr(self._file, "peek") and self._file.peek(2)[:2] == b"\x1f\x8b":
            self._file = gzip.GzipFile(fileobj=self._file)
        try:
            is_text = isinstance(self._file, io.TextIOWrapper)  # whose read would wait for a whole portion
            data = (self._file.readline if is_text else getattr(self._file, "read1", self._file.read))(
                _PORTION
            )
            data = data.encode(errors="replace") if isinstance(data, str) else data
            if len(self._rest) > MOST_BYTES:
                raise io.UnsupportedOperation("this line is longer than the limit")
        except (EOFError, UnicodeDecodeError, gzip.BadGzipFile, zlib.error, io.UnsupportedOperation) as error:
            self.damage = self.error(self.count + self.waiting, f"the file is damaged: {error}")
            self.close()
            return
        text, self._has_begun = self._rest + data, True
        lines = text.split(b"\n")
        self._rest = lines.pop() if data or not text else b""
        if len(text.translate(None, b" \t\r>\xef")) < len(text):
            lines = [HEADER.sub(b"", line.removeprefix(b"\xef\xbb\xbf").strip(), 1) for line in lines]
        del self._lines[: self._first]
        self._lines += lines
        self._first = 0
        if not data:
            self.close()
