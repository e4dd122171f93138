"""Records a small database of this release, which every later one must open.

Run it once for each release, as `python -m tests.releases.record`, and commit the file.
"""

import tempfile
import tomllib
from pathlib import Path

from tests.shared import CHECKOUT
from tests.shop_files import ARCH
from tests.stack import Stack, eventually

HERE = Path(__file__).parent
KEY = {"LOTONE_SECRET_KEY": "only-for-the-recorded-databases-of-releases"}
NO_WAY_IN = """
from django.contrib.auth.models import User
from django.db import connection
from orders.models import ApiToken
User.objects.update(password="!")
ApiToken.objects.revoke()
connection.cursor().execute("VACUUM")
"""


def record(stack, file):
    api = stack.start("--speed", 300).api("erp")
    design = api.upload("arch.ldr", ARCH)
    orders = [api.order(product) for product in ("desk-gadget", "parts-kit", "toy-soldier")]
    orders.append(api.order("custom-bricks", design=design))
    assert {api.outcome(order) for order in orders} == {"completed"}
    stack.stop()
    api = stack.start("--speed", 30).api("erp")
    api.post(f"orders/{api.order('gearbox')}/cancel/")
    begun = api.order("brick-house")
    eventually(lambda: len(api.commands(begun)) > 10)
    stack.stop()
    for command in (("shell", "-c", NO_WAY_IN), ("backup", file)):
        done = stack.run(*command)
        assert done.returncode == 0, done.stderr


if __name__ == "__main__":
    version = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["version"]
    with tempfile.TemporaryDirectory() as folder, Stack(Path(folder), **KEY) as running:
        record(running, HERE / f"{version}.zip")
