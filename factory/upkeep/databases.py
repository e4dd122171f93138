"""Copies a whole database to a file and back, with each engine's own means."""

import os
import sqlite3
import subprocess
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from django.core.management.base import CommandError
from django.db import connection


class Engine(NamedTuple):
    """`dump` takes one instant of a database that is in use. `load` replaces all or nothing."""

    label: str
    dump: Callable[[Path], None]
    load: Callable[[Path], None]


def _copy_sqlite(source: Path, target: Path) -> None:
    try:
        with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
            old.backup(new)
    except sqlite3.Error as error:
        raise CommandError(f"The database cannot be copied: {error}.") from None


def _dump_sqlite(file: Path) -> None:
    _copy_sqlite(connection.settings_dict["NAME"], file)


def _load_sqlite(file: Path) -> None:
    connection.close()
    _copy_sqlite(file, connection.settings_dict["NAME"])


def _dump_postgresql(file: Path) -> None:
    _run("pg_dump", "--no-owner", "--no-privileges", "--file", str(file))


def _load_postgresql(file: Path) -> None:
    tables = ", ".join(map(connection.ops.quote_name, connection.introspection.table_names()))
    connection.close()
    clearing = ["--command", f"DROP TABLE {tables} CASCADE"] if tables else []
    careful = ["--no-psqlrc", "--quiet", "--single-transaction", "--set", "ON_ERROR_STOP=1"]
    _run("psql", *careful, *clearing, "--file", str(file))


def _run(program: str, *arguments: str) -> None:
    # Django knows how its settings translate, and keeps the password off the command line.
    command, environment = connection.client.settings_to_cmd_args_env(
        connection.settings_dict, arguments
    )
    try:
        done = subprocess.run(
            [program, *command[1:]],
            env=os.environ | (environment or {}),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
    except FileNotFoundError:
        raise CommandError(f"{program} is missing. Install PostgreSQL's client tools.") from None
    if done.returncode:
        raise CommandError(f"{program} failed: {done.stderr.strip()}")


ENGINES = {
    "sqlite": Engine("SQLite", _dump_sqlite, _load_sqlite),
    "postgresql": Engine("PostgreSQL", _dump_postgresql, _load_postgresql),
}
