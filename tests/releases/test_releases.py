import sqlite3
import zipfile
from contextlib import closing

import pytest

from tests.releases.record import HERE, KEY
from tests.stack import Stack

pytestmark = pytest.mark.stack

KEPT = ("orders_order", "orders_job", "orders_event", "orders_movement", "devices_command")


def counts(database):
    with closing(sqlite3.connect(database)) as rows:
        return [rows.execute(f"select count(*) from {table}").fetchone()[0] for table in KEPT]


@pytest.mark.parametrize("version", ["0.1.0"])
def test_a_releases_database_opens_whole_and_its_open_order_is_finished(tmp_path, version):
    file = HERE / f"{version}.zip"
    with Stack(tmp_path, **KEY) as stack, zipfile.ZipFile(file) as archive:
        restored = stack.run("restore", file)
        assert restored.returncode == 0, restored.stderr
        recorded = counts(archive.extract("database", tmp_path))
        assert counts(tmp_path / "data" / "lotone.sqlite3") == recorded

        api = stack.start("--speed", 1000).api("erp")
        begun, *closed = api.get("orders/").json()["results"]
        assert [order["status"] for order in closed] == ["cancelled"] + ["completed"] * 4
        for route in ("products", "designs", "jobs", "plans", "units", "stock", "events"):
            assert api.get(f"{route}/").json()["results"], route
        assert api.outcome(begun["id"]) == "completed"
        done = [c["action"] for c in api.commands(begun["id"]) if c["status"] == "succeeded"]
        assert done.count("place") == 26
        assert api.outcome(api.order("desk-gadget")) == "completed"  # from a stored plan
