"""JSON with exact numbers, in which each array and object knows its line. It is read as it comes."""

import json
import re
from collections.abc import Iterator
from typing import Any

from .._numbers import brief
from .limits import MOST_BYTES, MOST_NESTING
from .streams import Stream

_TOKEN = re.compile(r'"(?>(?:[^"\\]++|\\.)*)"|[-+.\w]+|\S')
_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?")
_CONSTANTS = {"true": True, "false": False, "null": None}


class Array(list[Any]):
    __slots__ = ("line",)
    line: int


class Object(dict[str, Any]):
    __slots__ = ("line",)
    line: int


def json_values(stream: Stream) -> Iterator[tuple[int, Any]]:
    """
    Yield the values that follow one another, with their lines; in place of an array, its items.

    A number is returned as its text, like a string, and so is never rounded.
    """
    parser = _Parser(stream)
    while parser.word:
        for _ in parser.items("]") if parser.word == "[" else [None]:
            parser.size = 0
            yield parser.line, parser.value(1)


class _Parser:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._tokens = (
            (number, found[0]) for number, line in stream.lines() for found in _TOKEN.finditer(line)
        )
        self.line, self.word, self.size = 1, "", 0
        self._advance()

    def _advance(self) -> None:
        self.line, self.word = next(self._tokens, (self.line, ""))
        self.size += len(self.word)
        if self.size > MOST_BYTES:
            raise self._stream.error(
                self.line, f"a record is larger than the limit of {MOST_BYTES >> 20} MiB"
            )

    def _unexpected(self, what: str) -> ValueError:
        found = f"found {brief(self.word)}" if self.word else "the file ends"
        return self._stream.error(self.line, f"expected {what} of JSON, but {found}")

    def items(self, closer: str) -> Iterator[None]:
        """Pass the opening bracket, stop at the start of each item, and pass the closing bracket."""
        self._advance()
        if self.word != closer:
            yield
            while self.word == ",":
                self._advance()
                yield
            if self.word != closer:
                raise self._unexpected(f"the ',' or '{closer}'")
        self._advance()

    def value(self, depth: int) -> Any:
        if depth > MOST_NESTING:
            raise self._stream.error(self.line, f"the nesting is deeper than the limit of {MOST_NESTING}")
        word = self.word
        if word == "[":
            array = Array()
            array.line = self.line
            for _ in self.items("]"):
                array.append(self.value(depth + 1))
            return array
        if word == "{":
            members = Object()
            members.line = self.line
            for _ in self.items("}"):
                if (key := self._string("a key")) in members:
                    raise self._stream.error(self.line, f"the key {brief(key)} appears twice")
                if self.word != ":":
                    raise self._unexpected("the ':'")
                self._advance()
                members[key] = self.value(depth + 1)
            return members
        if word in _CONSTANTS or _NUMBER.fullmatch(word):
            self._advance()
            return _CONSTANTS.get(word, word)
        return self._string("a value")

    def _string(self, what: str) -> str:
        if len(self.word) < 2 or self.word[0] != '"':
            raise self._unexpected(what)
        try:
            text: str = json.loads(self.word) if "\\" in self.word else self.word[1:-1]
        except ValueError:
            raise self._unexpected("a string") from None
        self._advance()
        return text
