"""Keep the results of finished tasks in an SQLite file, so that a campaign can be resumed.

A campaign is a sweep or a search that is split into tasks.
"""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from arena.base.errors import InputError
from arena.base.options import as_json
from arena.io.files import PathLike
from arena.workers.tasks import WorkerTask

FORMAT = 1
# SQLite's `application_id`, which identifies a database as one of ours.
_APPLICATION_ID = int.from_bytes(b"ARNA")
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS results (
    key TEXT PRIMARY KEY, function TEXT NOT NULL, arguments TEXT NOT NULL, result TEXT NOT NULL
);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT};
COMMIT;
"""


class Store:
    """The results of tasks, by `WorkerTask.key`.

    Each result is written in a transaction of its own, so a crash loses only the work in progress.
    """

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def get(self, task: WorkerTask) -> Any:
        """Return the task's result, or None if it is not stored."""
        row = self._connection.execute("SELECT result FROM results WHERE key = ?", [task.key])
        return next((json.loads(result) for (result,) in row), None)

    def has(self, task: WorkerTask) -> bool:
        row = self._connection.execute("SELECT 1 FROM results WHERE key = ?", [task.key])
        return row.fetchone() is not None

    def put(self, task: WorkerTask, result: Any) -> None:
        """Store a result, unless the task has one already."""
        row = task.key, task.function, json.dumps(as_json(task.arguments)), json.dumps(result)
        self._connection.execute("INSERT OR IGNORE INTO results VALUES (?, ?, ?, ?)", row)

    def replace(self, task: WorkerTask, result: Any) -> None:
        """Overwrite the stored result of a task."""
        row = json.dumps(result), task.key
        self._connection.execute("UPDATE results SET result = ? WHERE key = ?", row)

    def results(self) -> Iterator[Any]:
        """Yield all results, in the order in which their tasks finished."""
        rows = self._connection.execute("SELECT result FROM results ORDER BY rowid")
        return (json.loads(result) for (result,) in rows)


def is_store(path: PathLike) -> bool:
    """Whether the path is an SQLite file."""
    if not Path(path).is_file():
        return False
    with Path(path).open("rb") as file:
        return file.read(16) == b"SQLite format 3\0"


@contextmanager
def open_store(path: PathLike | None) -> Iterator[Store]:
    """Open a store, creating it if necessary. Without a path, it is kept in memory."""
    try:
        if path is not None:
            Path(path).parent.mkdir(parents=True, exist_ok=True)
        target = ":memory:" if path is None else Path(path).absolute()
        with closing(sqlite3.connect(target, timeout=60, isolation_level=None)) as connection:
            (application_id,) = connection.execute("PRAGMA application_id").fetchone()
            (version,) = connection.execute("PRAGMA user_version").fetchone()
            (tables,) = connection.execute("SELECT count(*) FROM sqlite_master").fetchone()
            if not (application_id or tables):
                connection.executescript(_SCHEMA)
            elif application_id != _APPLICATION_ID:
                raise InputError(f"{path}: this database is no campaign of ours; name another file")
            elif version > FORMAT:
                raise InputError(
                    f"{path}: this release reads up to {FORMAT}, not {version}; upgrade"
                )
            yield Store(connection)
    except (sqlite3.DatabaseError, FileExistsError, NotADirectoryError) as error:
        raise InputError(f"{path}: cannot be used as a campaign's database: {error}") from None
