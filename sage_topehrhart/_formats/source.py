"""From bytes to words and exact numbers, each with the line that it came from."""

import codecs
import os
import re
from typing import Any

from gmpy2 import mpq, mpz

from .._messages import warn
from .._numbers import brief
from .limits import MOST_BYTES, MOST_DECIMAL_EXPONENT, MOST_DIGITS, MOST_DIMENSIONS, MOST_ENTRIES

Row = list[mpq]

# The mark of UTF-32-LE starts with that of UTF-16-LE, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# % and // count only after a blank, so that the slips 50% and 1//2 are errors.
_COMMENT = r"/\*(?:(?s:.*?)\*/)?|(?:#|(?<!\S)%|(?<!\S)//).*"
# A line that starts with * is a comment, except for lrs's header with an unknown number of rows, and for
# a keyword that was pasted with the stars of bold type.
_STAR_COMMENT = (
    r"|^[^\S\n]*\*(?!\*{4}[ \t]+[0-9]+[ \t]+(?:integer|rational|real)\b|\*(?:linearity|nonnegative)).*"
)
_BLOCK = re.compile(r"(?<!\S)/\*(?:.*?\*/|(.*))", re.DOTALL)
_FRACTION = re.compile(r"([+-]?[0-9]+)(?:/([0-9]+))?")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_NUMBER_START = re.compile(r"[+-]?\.?[0-9]")


def unit_row(index: int, length: int, entry: int = 1) -> Row:
    """Return the row that has ``entry`` at ``index``, and zeros elsewhere."""
    row = [mpq(0)] * length
    row[index] = mpq(entry)
    return row


def file_name(path: Any) -> str:
    if not isinstance(path, (str, bytes, os.PathLike)):
        raise TypeError(f"path must be the name of a file, but is {brief(path)}")
    return os.fsdecode(path)


def read_text(path: Any) -> tuple[str, str]:
    """Return the name of a file and its text, with plain line ends and minus signs."""
    with open(name := file_name(path), "rb") as file:
        return text_of(name, file)


def text_of(name: str, file: Any) -> tuple[str, str]:
    """The same for a binary file that is open."""
    data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise ValueError(f"{name}: the file is larger than the limit of {MOST_BYTES >> 20} MiB")
    text = _decode(name, data).lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise ValueError(f"{name}: this is not a text file; if it is compressed, unpack it first")
    # The bounded repeat is for CR CR LF, which a second conversion to Windows line ends leaves.
    return name, re.sub("\r{0,2}\n|[\r\u2028\u2029]", "\n", text).replace("\u2212", "-")


def encoding_of(data: bytes) -> str | None:
    """Return the encoding that the first bytes show, if it is none that extends ASCII."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) * 4 > len(data):  # UTF-16 with no mark: ASCII leaves zero bytes
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    return encoding


def _decode(name: str, data: bytes) -> str:
    if (encoding := encoding_of(data)) is None:
        # Keywords and numbers are ASCII, so bytes of another code page can only matter in an error.
        return data.decode("utf-8", errors="replace")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        raise ValueError(f"{name}: this is not a text file, or is damaged {encoding.upper()}") from None


def parse_number(word: str, decimals: str = "none") -> mpq:
    """
    Return the exact value of an integer, a fraction or a decimal.

    ``decimals`` is "all", "none", or "binary" for those that floating point holds without rounding.
    """
    if len(word) > MOST_DIGITS:
        raise ValueError(f"a number is longer than the limit of {MOST_DIGITS} digits")
    if match := _FRACTION.fullmatch(word):
        denominator = mpz(match[2] or "1", 10)
        if not denominator:
            raise ValueError(f"{brief(word)} has the denominator 0")
        return mpq(mpz(match[1].lstrip("+"), 10), denominator)
    if not (match := _DECIMAL.fullmatch(word)):
        raise ValueError(f"expected a number such as 3 or -2/5, but found {brief(word)}")
    sign, whole, fraction, exponent = match.groups("")
    power = mpz(exponent.lstrip("+") or "0", 10)
    if abs(power) > MOST_DECIMAL_EXPONENT:
        raise ValueError(f"the exponent of {brief(word)} is beyond the limit of {MOST_DECIMAL_EXPONENT}")
    value = mpz(whole + fraction, 10) * mpq(10) ** int(power - len(fraction))
    # Floating point prints a long rounded number in the same way as a long exact one.
    binary = len((whole + fraction).strip("0")) < 8 and not value.denominator & (value.denominator - 1)
    if decimals == "none" or (decimals == "binary" and not binary):
        raise ValueError(
            f"{brief(word)} is a floating-point number, which may have been rounded; "
            "write the exact value as an integer or a fraction p/q"
        )
    return -value if sign == "-" else value


class Source:
    """The words of a text without its comments, to be taken from left to right."""

    def __init__(
        self, name: str, text: str, word: str = r"\S+", *, stars: bool = True, decimals: str = "binary"
    ) -> None:
        """``word`` is the pattern of a word; ``stars`` makes comments of lines that start with ``*``."""
        self.name = name
        self._decimals = decimals
        self._words: list[str] = []
        self._lines: list[int] = []
        self._position = 0
        self._entries = 0

        def blank(comment: re.Match[str]) -> str:
            if comment[0] == "/*":
                raise self.error("a comment that starts with /* has no */", line_at(text, comment.start()))
            return _blank(comment[0])

        bare = re.sub(_COMMENT + (_STAR_COMMENT if stars else ""), blank, text, flags=re.MULTILINE)
        split = re.compile(word).findall
        for number, line in enumerate(bare.split("\n"), 1):
            words = split(line)
            self._words += words
            self._lines += [number] * len(words)

    def peek(self) -> str:
        """Return the next word, or the empty string at the end."""
        return self._words[self._position] if self._position < len(self._words) else ""

    def at_number(self) -> bool:
        return _NUMBER_START.match(self.peek()) is not None

    def is_last_on_line(self) -> bool:
        """Tell whether no word follows the next one on its line."""
        return self._lines[self._position + 1 : self._position + 2] != [self.line]

    @property
    def line(self) -> int:
        """The line of the next word, or of the last one at the end."""
        return self._lines[min(self._position, len(self._lines) - 1)] if self._lines else 1

    @property
    def last_line(self) -> int:
        """The line of the word last taken."""
        return self._lines[self._position - 1] if self._position else 1

    def error(self, message: str, line: int | None = None) -> ValueError:
        """Return an error that points to ``line``, by default that of the word last taken."""
        return ValueError(f"{self.name}, line {line or self.last_line}: {message}")

    def warn(self, message: str, line: int) -> None:
        warn(f"{self.name}, line {line}: {message}")

    def unexpected(self, what: str) -> ValueError:
        """Return an error which says that the next word should have been ``what``."""
        found = f"found {brief(self.peek())}" if self.peek() else "the file ends"
        return self.error(f"expected {what}, but {found}", self.line)

    def take(self, what: str) -> str:
        word = self.peek()
        if not word:
            raise self.unexpected(what)
        self._position += 1
        return word

    def accept(self, *words: str) -> bool:
        """Take the next word if it is one of ``words``."""
        found = self.peek() in words
        self._position += found
        return found

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.unexpected(repr(word))

    def number(self, what: str) -> mpq:
        if not self.at_number():
            raise self.unexpected(what)
        word = self.take(what)
        try:
            return parse_number(word, self._decimals)
        except ValueError as error:
            raise self.error(str(error)) from None

    def integer(self, what: str, least: int, most: int) -> int:
        """Take a count or an index."""
        word = self.peek()
        if not (word.isascii() and word.isdigit()):
            raise self.unexpected(what)
        value = mpz(self.take(what), 10)
        if not least <= value <= most:
            raise self.error(f"{what} must be from {least} to {most}, but is {brief(word)}")
        return int(value)

    def indices(self, keyword: str, what: str, most: int) -> set[int]:
        """Take a count and that many indices from 1 to ``most``; return them counted from 0."""
        line = self.last_line
        count = self.integer(f"the number of indices after {keyword}", 0, MOST_ENTRIES)
        found = []
        while self.at_number():
            found.append(self.integer(f"a {what} index of {keyword}", 1, most) - 1)
        if len(found) != count:
            raise self.error(f"{keyword} announces {count} indices, but lists {len(found)}", line)
        return set(found)

    def reserve(self, entries: int) -> None:
        """Count matrix entries against the limit, before they are made."""
        self._entries += entries
        if self._entries > MOST_ENTRIES:
            raise self.error(f"{self._entries} matrix entries are more than the limit of {MOST_ENTRIES}")

    def shape(self) -> tuple[int, int]:
        """Take the numbers of rows and columns of a matrix."""
        rows = self.integer("the number of rows", 0, MOST_ENTRIES)
        return rows, self.columns()

    def columns(self) -> int:
        return self.integer("the number of columns", 1, MOST_DIMENSIONS + 1)

    def matrix(self, count: int | None, columns: int, *, aligned: bool = True) -> tuple[list[Row], list[int]]:
        """
        Take ``count`` rows, or all there are for None. Return them, and the lines where they start.

        A row may run over several lines, and a line may hold several rows. With ``aligned``, no line
        does both: that is how rows of the wrong length show.
        """
        header = self.last_line
        self.reserve((count or 0) * columns)
        rows: list[Row] = []
        lines: list[int] = []
        wrapped = False
        while self.at_number() if count is None else len(rows) < count:
            if not self.at_number():
                raise self.unexpected(f"row {len(rows) + 1} of the {count} that line {header} announces")
            if count is None:
                self.reserve(columns)
            shares_line = bool(rows) and self.line == self.last_line
            lines.append(self.line)
            what = f"{columns} numbers in row {len(rows) + 1}, which starts on line {self.line}"
            rows.append([self.number(what) for _ in range(columns)])
            previous, wrapped = wrapped, self.last_line != lines[-1]
            if aligned and shares_line and (previous or wrapped):
                raise self.error(
                    f"this row does not have the {columns} numbers that line {header} announces",
                    lines[-2] if previous else lines[-1],
                )
        return rows, lines

    def end_of_matrix(self, count: int, columns: int, header: int) -> None:
        """Refuse numbers that are left over after a matrix."""
        if self.at_number():
            raise self.error(
                f"there are more numbers than the {count} rows of {columns} that line {header} announces",
                self.line,
            )


def without_block_comments(text: str) -> str:
    """Blank out the closed ``/* */`` comments of a text that may be prose, where ``dir/*`` opens none."""
    return _BLOCK.sub(lambda match: match[0] if match[1] is not None else _blank(match[0]), text)


def _blank(comment: str) -> str:
    return " " + "\n" * comment.count("\n")


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1
