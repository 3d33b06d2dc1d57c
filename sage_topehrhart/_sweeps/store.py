"""The SQLite file of a sweep: results under the key of their problem, and labels that point to them."""

import os
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from hashlib import sha256
from itertools import islice
from pathlib import Path
from time import monotonic, sleep
from typing import Any, NamedTuple

from .._json import dumps
from .._numbers import brief
from .encoding import needs_format_2
from .labels import before_format_3

# Format 2 is format 1 with definitions among its polytopes and products in its weights. Format 3 also has
# some of Sage's objects among its labels. A store takes a format with the first row that needs it.
FORMAT = 3
_APPLICATION_ID = int.from_bytes(b"TEhr", "big")

# A file must have exactly this schema, so that it can bring no trigger or view.
_SCHEMA = (
    "CREATE TABLE results (key TEXT NOT NULL, polytope TEXT, options TEXT NOT NULL, status TEXT NOT NULL, "
    "verdict TEXT, result TEXT, signs TEXT, message TEXT, seconds REAL NOT NULL, timeout REAL, "
    "version TEXT NOT NULL, checksum TEXT NOT NULL)",
    "CREATE UNIQUE INDEX results_by_key ON results (key)",
    "CREATE TABLE labels (id INTEGER PRIMARY KEY, label TEXT NOT NULL, key TEXT NOT NULL, "
    "checksum TEXT NOT NULL)",
    "CREATE UNIQUE INDEX labels_by_checksum ON labels (checksum)",
)

# How many seconds to wait for another process that is writing.
_LOCK_SECONDS = 30
_CLOSING_SECONDS = 0.5  # and for one that may be about to close the store
_ROWS_AT_ONCE = 64


class Record(NamedTuple):
    """A row of the table ``results``. The polytope, options, result and signs are JSON."""

    key: str
    polytope: str | None
    options: str
    status: str
    verdict: str | None = None
    result: str | None = None
    signs: str | None = None
    message: str | None = None
    seconds: float = 0.0
    timeout: float | None = None
    version: str = ""


_DAMAGED = Record("", None, "{}", "damaged", message="this row of the store does not match its checksum")


def _marks(count: int) -> str:
    return ", ".join("?" * count)


_SAVE = f"REPLACE INTO results VALUES ({_marks(len(Record._fields) + 1)})"


def digest(*fields: Any) -> str:
    """Return the SHA-256 of the JSON list of the fields."""
    return sha256(dumps(fields).encode()).hexdigest()


def _is_intact(row: tuple[Any, ...]) -> bool:
    """Tell whether the last field is the digest of the others."""
    return bytes not in map(type, row) and digest(*row[:-1]) == row[-1]


class Store:
    """An open store. Without a path it is a temporary file, which goes away when it is closed."""

    def __init__(self, path: Any, create: bool) -> None:
        self.closed, self._process = True, os.getpid()
        self._path = None if path is None else _checked_path(path, create)
        address = "" if self._path is None else f"{self._path.as_uri()}?mode={_mode(self._path, create)}"
        with self._errors():
            self._db = sqlite3.connect(
                address, timeout=_LOCK_SECONDS, isolation_level=None, check_same_thread=False, uri=True
            )
            try:
                self._db.text_factory = lambda text: text.decode(errors="replace")
                self._db.execute("PRAGMA trusted_schema = OFF")
                self._db.execute("PRAGMA cell_size_check = ON")
                if create and self._is_blank():
                    self._create()
                self._check()
                [(self._last_old_label,)] = self._query("SELECT coalesce(max(id), 0) FROM labels")
            except BaseException:
                self._db.close()
                raise
        self.closed = False

    def close(self) -> None:
        if not self.closed and self._process == os.getpid():
            self.closed = True
            self._fold_log()
            self._db.close()

    __del__ = close

    @property
    def is_file(self) -> bool:
        return self._path is not None

    def is_at(self, name: str) -> bool:
        return self._path is not None and os.path.exists(name) and self._path.samefile(name)

    @contextmanager
    def writing(self, wal: bool) -> Iterator[None]:
        """With a write-ahead log, readers never hold up a commit. It is folded into the file afterwards."""
        wanted = "memory" if self._path is None else "wal" if wal else "delete"
        if (mode := self._set_journal_mode(wanted)) == "wal" != wanted:
            raise OSError(
                f"cannot use the store {self._path} with wal=False: another sweep or table has it open with "
                "a write-ahead log. Close that one first, or leave out wal=False"
            )
        # Where SQLite has no log to offer, it keeps its journal, which needs more care to be safe.
        self._query(f"PRAGMA synchronous = {'NORMAL' if mode == 'wal' else 'FULL'}")
        try:
            yield
        finally:
            self._fold_log()

    def _set_journal_mode(self, mode: str) -> str:
        """
        Return the mode that SQLite has taken.

        For this statement, it does not wait for a lock by itself. It cannot give up the log for as long as
        anyone else has the file open, so waiting for that would be in vain.
        """
        start = monotonic()
        with self._errors():
            while True:
                try:
                    return str(self._db.execute(f"PRAGMA journal_mode = {mode}").fetchone()[0])
                except sqlite3.OperationalError as error:
                    waited = monotonic() - start
                    if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or waited > _LOCK_SECONDS:
                        raise
                    if waited > _CLOSING_SECONDS and self._pragma("journal_mode") == "wal":
                        return "wal"
                    sleep(0.05)

    def _fold_log(self) -> None:
        """While another process has the store open, the log stays. The last to close it folds it in."""
        with suppress(sqlite3.Error):
            self._db.execute("PRAGMA busy_timeout = 0")
            try:
                if self._db.execute("PRAGMA journal_mode").fetchone()[0] == "wal":
                    self._db.execute("PRAGMA wal_checkpoint").fetchall()
                    self._db.execute("PRAGMA journal_mode = DELETE").fetchall()
            finally:
                self._db.execute(f"PRAGMA busy_timeout = {1000 * _LOCK_SECONDS}")

    def find(self, key: str) -> Record | None:
        """Return the record under ``key``, if there is one."""
        return self.find_all([key]).get(key)

    def find_all(self, keys: Sequence[str]) -> dict[str, Record]:
        """Return the records that there are under at most 500 keys."""
        rows = self._query(f"SELECT * FROM results WHERE key IN ({_marks(len(keys))})", *keys)
        return {row[0]: Record(*row[:-1]) if _is_intact(row) else _DAMAGED for row in rows}

    def save(self, labels: Sequence[tuple[str, str]], records: Sequence[Record]) -> list[int]:
        """
        Commit pairs (label, key) and records, all or none, and return the ids of the labels.

        A label that is there keeps its id. A failure never replaces a result that another process has found.
        """
        rows = [(label, key, digest(label, key)) for label, key in labels]
        if not records and None not in (ids := self._label_ids(rows)):
            return ids
        with self._errors(), self._db:
            self._db.execute("BEGIN IMMEDIATE")
            version = self._pragma("user_version")
            if version < 2 and any(needs_format_2(x.polytope, x.options) for x in records):
                self._db.execute("PRAGMA user_version = 2")
            if newer := [(row, text) for row in rows if (text := before_format_3(row[0])) is not None]:
                self._db.execute("PRAGMA user_version = 3")
                # A sweep that an older version began has these labels as text, and goes on in the same rows.
                self._db.executemany(
                    "UPDATE OR IGNORE labels SET label = ?, key = ?, checksum = ? "
                    "WHERE checksum = ? AND id <= ?",
                    [(*row, digest(text, row[1]), self._last_old_label) for row, text in newer],
                )
            self._db.executemany(
                "INSERT INTO labels VALUES (NULL, ?, ?, ?) ON CONFLICT (checksum) DO UPDATE "
                "SET label = excluded.label, key = excluded.key "
                "WHERE (label, key) IS NOT (excluded.label, excluded.key)",
                rows,
            )
            for record in records:
                if record.status == "done" or (self.find(record.key) or record).status != "done":
                    self._db.execute(_SAVE, (*record, digest(*record)))
            return self._label_ids(rows)

    def _label_ids(self, rows: Sequence[tuple[str, str, str]]) -> list[Any]:
        """Return the id of each row of ``labels``, or None where it is missing or damaged."""
        found: dict[tuple[Any, ...], int] = {}
        for start in range(0, len(rows), 500):
            checksums = [row[2] for row in rows[start : start + 500]]
            query = (
                f"SELECT id, label, key, checksum FROM labels WHERE checksum IN ({_marks(len(checksums))})"
            )
            found |= {row[1:]: row[0] for row in self._query(query, *checksums)}
        return list(map(found.get, rows))

    def label_ids(self) -> Iterator[int]:
        """Yield the ids of all labels, in the order in which they were added."""
        last = None  # in portions, since a sweep without a log must wait for each
        while rows := self._query(
            "SELECT id FROM labels WHERE id > coalesce(?, -1) ORDER BY id LIMIT 1000", last
        ):
            yield from (row[0] for row in rows)
            [last] = rows[-1]

    def entries(self, ids: Iterable[int]) -> Iterator[tuple[int, str, Record | None]]:
        """Yield each id with its label and its record, which is None while the work is unfinished."""
        remaining = iter(ids)
        while numbers := list(islice(remaining, _ROWS_AT_ONCE)):
            query = f"SELECT id, label, key, checksum FROM labels WHERE id IN ({_marks(len(numbers))})"
            labels = {row[0]: row[1:3] for row in self._query(query, *numbers) if _is_intact(row[1:])}
            records = self.find_all([key for _, key in labels.values()])
            for number in numbers:
                label, key = labels.get(number, ("null", None))
                yield number, label, _DAMAGED if key is None else records.get(key)

    def _query(self, statement: str, *values: Any) -> list[tuple[Any, ...]]:
        with self._errors():
            return self._db.execute(statement, values).fetchall()

    def _pragma(self, name: str) -> Any:
        return self._query(f"PRAGMA {name}")[0][0]

    def _is_blank(self) -> bool:
        marked = self._pragma("application_id") or self._pragma("user_version")
        return not marked and not self._query("SELECT 1 FROM sqlite_master LIMIT 1")

    def _create(self) -> None:
        self._query("BEGIN IMMEDIATE")
        if self._is_blank():
            self._query(f"PRAGMA application_id = {_APPLICATION_ID}")
            self._query("PRAGMA user_version = 1")
            for statement in _SCHEMA:
                self._query(statement)
        self._query("COMMIT")

    def _check(self) -> None:
        if self._is_blank():
            raise ValueError(f"{self._path} is not the store of a sweep yet: it is still empty")
        if self._pragma("application_id") != _APPLICATION_ID:
            raise ValueError(f"{self._path} is not the store of a sweep; it was left as it is")
        version = self._pragma("user_version")
        if version > FORMAT:
            raise ValueError(
                f"the store {self._path} has format {version}, and this version of sage_topehrhart "
                f"reads only the formats up to {FORMAT}: upgrade the package"
            )
        schema = self._query(
            "SELECT sql FROM sqlite_master WHERE name NOT IN ('sqlite_stat1', 'sqlite_stat4')"
        )
        if version < 1 or {sql for (sql,) in schema} != set(_SCHEMA):
            raise ValueError(
                f"the store {self._path} is damaged: its tables are not those of format {max(version, 1)}"
            )
        if (verdict := self._pragma("integrity_check(1)")) != "ok":
            raise ValueError(f"the store {self._path} is damaged: {brief(verdict)}")

    @contextmanager
    def _errors(self) -> Iterator[None]:
        name = self._path or "in the temporary directory"
        try:
            yield
        except sqlite3.ProgrammingError as error:
            raise ValueError("this table has been closed") from error
        except (sqlite3.Error, UnicodeDecodeError) as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if code == sqlite3.SQLITE_NOTADB:
                raise ValueError(f"{name} is not the store of a sweep; it was left as it is") from error
            if code == sqlite3.SQLITE_BUSY:
                raise OSError(
                    f"cannot use the store {name}: another process has kept it locked for {_LOCK_SECONDS} "
                    "seconds. Nothing that was stored is lost: repeat the call once that has ended"
                ) from error
            if isinstance(error, sqlite3.OperationalError) and code != sqlite3.SQLITE_ERROR:
                raise OSError(f"cannot use the store {name}: {error}") from error
            raise ValueError(f"the store {name} is damaged: {error}") from error


def _mode(path: Path, create: bool) -> str:
    """In a read-only directory, SQLite opens a file that is in WAL mode only as an immutable one."""
    if create or os.access(path.parent, os.W_OK) or os.path.exists(f"{path}-wal"):
        return "rwc" if create else "rw"
    with open(path, "rb") as file:
        return "ro&immutable=1" if file.read(19)[18:] == b"\2" else "rw"


def _checked_path(path: Any, create: bool) -> Path:
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"store must be the name of a file, but is {brief(path)}")
    file = Path(os.fsdecode(path)).expanduser().absolute()
    if file.is_dir():
        raise IsADirectoryError(f"store must be the name of a file, but {file} is a directory")
    if not file.parent.is_dir():
        raise FileNotFoundError(f"the directory of the store {file} does not exist")
    if not file.exists():
        if not create:
            raise FileNotFoundError(f"there is no store {file}")
    elif not file.is_file() or 0 < file.stat().st_size < 100:  # SQLite takes one byte for an empty database
        raise ValueError(f"{file} is not the store of a sweep; it was left as it is")
    return file
