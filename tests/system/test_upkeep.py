"""Backups, the doctor and retention, on the embedded default."""

import json
import sqlite3
import zipfile
from contextlib import closing
from datetime import timedelta

import pytest
from django.db.models import F

from devices.models import Command, SimulatedWork
from factory.upkeep import retention
from orders.models import Event
from tests.shop import status
from tests.stack import Stack, free_port


def contents(stack):
    with closing(sqlite3.connect(stack.folder / "data" / "lotone.sqlite3")) as database:
        return [line for line in database.iterdump() if "sqlite_sequence" not in line]


def unused(tmp_path):
    return Stack(tmp_path, LOTONE_URL=f"http://127.0.0.1:{free_port()}")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    stack = unused(tmp_path_factory.mktemp("saved"))
    stack.run("prepare")
    assert stack.run("backup", "all.zip").returncode == 0
    return stack


@pytest.mark.stack
def test_a_backup_is_restored_whole_in_a_new_folder(saved, tmp_path):
    file, new = saved.folder / "all.zip", unused(tmp_path)
    assert file.stat().st_mode & 0o777 == 0o600
    assert "Restored the data of" in new.run("restore", file).stdout
    assert contents(new) == contents(saved)
    keys = [(stack.folder / "data" / "secret-key").read_text() for stack in (saved, new)]
    assert keys[0] == keys[1]
    assert "Add --replace" in new.run("restore", file).stderr
    assert "exists already" in new.run("backup", file).stderr


@pytest.mark.stack
def test_a_backup_that_does_not_fit_changes_nothing(saved):
    before, whole = contents(saved), (saved.folder / "all.zip").read_bytes()
    (saved.folder / "cut.zip").write_bytes(whole[:5000] + whole[6000:])
    with zipfile.ZipFile(saved.folder / "all.zip") as old:
        manifest = json.loads(old.read("manifest.json"))
        manifest["migrations"].append(["orders", "9999_later"])
        with zipfile.ZipFile(saved.folder / "newer.zip", "w") as new:
            new.writestr("manifest.json", json.dumps(manifest))
            new.writestr("database", old.read("database"))
    for name, cause in (("cut.zip", "is damaged"), ("newer.zip", "is from a newer Lotone")):
        assert f"{name} {cause}" in saved.run("restore", name, "--replace").stderr
    assert contents(saved) == before


@pytest.mark.stack
def test_the_doctor_names_what_is_not_running(saved):
    doctor = saved.run("doctor")
    verdicts = {line.split()[1]: line.split()[0] for line in doctor.stdout.splitlines()}
    assert doctor.returncode == 1
    assert [name for name in verdicts if verdicts[name] != "ok"] == ["broker", "executor", "web"]
    assert verdicts["database"] == "ok"


def test_only_the_old_telemetry_of_closed_orders_is_forgotten(shop, settings):
    design = shop.upload()
    done = shop.order("custom-bricks", design=design)
    shop.run()
    running = shop.order("custom-bricks", design=design)
    shop.tick()
    counts = Event.objects.count(), running.events.count(), Command.objects.count()
    retention.prune()
    assert Event.objects.count() == counts[0]

    age = timedelta(days=settings.KEEP_DAYS + 1)
    Event.objects.update(at=F("at") - age)
    Command.objects.update(ended_at=F("ended_at") - age)
    retention.prune()
    kinds = set(done.events.values_list("kind", flat=True))
    assert "order.completed" in kinds
    assert not [kind for kind in kinds if kind.startswith("command.")]
    assert (running.events.count(), Command.objects.count()) == counts[1:]
    assert SimulatedWork.objects.count() == Command.objects.filter(job__order=running).count()
    shop.run()
    assert status(running) == "completed"
