"""A backup is a zip file of a manifest, the database, and the key to the secrets in it."""

import errno
import hashlib
import os
import tempfile
import zipfile
import zlib
from datetime import datetime
from pathlib import Path
from typing import Literal

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import F
from django.utils import timezone
from pydantic import BaseModel, ValidationError

from devices import operating
from devices.adapters import PERSON, SIMULATED
from devices.models import CellState, Component, Executor
from factory import places
from factory.upkeep.databases import ENGINES
from planning.models import Cell

MANIFEST, DATABASE, KEY = "manifest.json", "database", "secret-key"
LEASES_SKIPPED = 1_000_000  # devices refuse a lower number than one they saw after the backup


class Manifest(BaseModel):
    format: Literal["lotone-backup"]
    version: int
    made_at: datetime
    engine: Literal["sqlite", "postgresql"]
    migrations: list[tuple[str, str]]
    key_digest: str


VERSION = 1


def back_up(target: Path) -> None:
    applied = sorted(MigrationLoader(connection).applied_migrations)
    if not applied:
        raise CommandError("There is no database yet. Is LOTONE_DATA or DATABASE_URL set?")
    manifest = Manifest(
        format="lotone-backup",
        version=VERSION,
        made_at=timezone.now(),
        engine="sqlite" if connection.vendor == "sqlite" else "postgresql",
        migrations=applied,
        key_digest=_digest(settings.SECRET_KEY),
    )
    if target.exists():
        raise CommandError(f"{target} exists already. Choose another name.")
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        dump, draft = Path(scratch, DATABASE), Path(scratch, "draft")
        ENGINES[manifest.engine].dump(dump)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))
            archive.write(dump, DATABASE)
            if not os.environ.get("LOTONE_SECRET_KEY"):
                archive.writestr(KEY, settings.SECRET_KEY)
        draft.chmod(0o600)
        draft.rename(target)  # so that a backup that was cut short never bears the name


def restore(source: Path, replace: bool) -> list[str]:
    """Returns what whoever restores must know."""
    with tempfile.TemporaryDirectory(dir=places.data_folder()) as scratch:
        manifest = _unpack(source, Path(scratch))
        _check_fit(source, manifest)
        _check_target(replace)
        ENGINES[manifest.engine].load(Path(scratch, DATABASE))
        if (key := Path(scratch, KEY)).exists():
            key.chmod(0o600)
            key.replace(places.data_folder() / KEY)
    call_command("migrate", verbosity=0, skip_checks=True)
    Executor.objects.all().delete()
    CellState.objects.update(lease_number=F("lease_number") + LEASES_SKIPPED)
    notes = [f"Restored the data of {manifest.made_at:%Y-%m-%d %H:%M} UTC.", *_pause_real_cells()]
    if _digest(os.environ.get("LOTONE_SECRET_KEY") or places.secret_key()) != manifest.key_digest:
        notes.append("It had another LOTONE_SECRET_KEY. Set that, or enter all secrets again.")
    return notes


def _unpack(source: Path, folder: Path) -> Manifest:
    try:
        with zipfile.ZipFile(source) as archive:
            manifest = Manifest.model_validate_json(archive.read(MANIFEST))
            archive.extract(DATABASE, folder)
            if KEY in archive.namelist():
                archive.extract(KEY, folder)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValidationError, OSError) as error:
        if isinstance(error, OSError) and error.errno != errno.EINVAL:  # which is a wrong offset
            raise
        raise CommandError(f"{source} is damaged, or is not a backup of Lotone.") from None
    return manifest


def _check_fit(source: Path, manifest: Manifest) -> None:
    known = MigrationLoader(None).disk_migrations
    if manifest.version > VERSION or any(step not in known for step in manifest.migrations):
        raise CommandError(f"{source} is from a newer Lotone. Upgrade first.")
    if manifest.engine != connection.vendor:
        theirs, ours = ENGINES[manifest.engine].label, ENGINES[connection.vendor].label
        raise CommandError(f"{source} is a backup of {theirs}, and this site is on {ours}.")


def _check_target(replace: bool) -> None:
    try:
        tables = connection.introspection.table_names()
        is_running = Executor._meta.db_table in tables and Executor.objects.alive().exists()
        is_used = User._meta.db_table in tables and User.objects.exists()
    except DatabaseError as error:
        raise CommandError(f"The database cannot be opened: {error}") from None
    if is_running:
        raise CommandError("Lotone is running. Stop it first.")
    if is_used and not replace:
        raise CommandError("The database holds data. Add --replace to lose all of it.")


def _pause_real_cells() -> list[str]:
    """A real floor has moved on since the backup, and its work must not be done again."""
    real = Component.objects.exclude(adapter__in=(SIMULATED, PERSON)).values("device__cell")
    cells = list(Cell.objects.filter(pk__in=real))
    for cell in cells:
        operating.set_paused(cell, True, "a restore")
    return [f"{cell} is paused. Compare its open orders with the floor first." for cell in cells]


def _digest(key: str) -> str:
    return hashlib.sha256(f"backup {key}".encode()).hexdigest()
