"""Lotone as a package, away from the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv

import httpx
import pytest

from tests.shared import CHECKOUT
from tests.stack import Stack, clean_environment

pytestmark = [pytest.mark.stack, pytest.mark.install]


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, env=clean_environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository with the checkout's files as they are now."""
    folder = tmp_path_factory.mktemp("clone") / "lotone"
    ignored = shutil.ignore_patterns(".*", "__pycache__", "lotone-data", "build", "*.egg-info")
    shutil.copytree(CHECKOUT, folder, ignore=ignored)
    run("git", "init", "--quiet", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-qm", "Test", cwd=folder)
    return folder


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_lotone_makes_an_order_and_serves_its_pages(tmp_path, clone, source):
    target = f"git+{clone.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, clone)
        target = next(tmp_path.glob("lotone-*.whl"))
    environment = tmp_path / "venv"
    venv.create(environment, symlinks=True)
    # Only CI's wheel downloads the dependencies again, which shows that all are declared.
    if os.environ.get("CI") != "true" or source == "git":
        borrowed = next(environment.glob("lib/*/site-packages")) / "borrowed.pth"
        borrowed.write_text(sysconfig.get_path("purelib"))
    pip = [sys.executable, "-m", "pip", "--python", environment / "bin" / "python"]
    run(*pip, "install", "--no-compile", target)

    with Stack(tmp_path, lotone=[str(environment / "bin" / "lotone")]) as stack:
        api = stack.start("--speed", 1000).api("erp")
        assert api.outcome(api.order("brick-house")) == "completed"
        page = httpx.get(stack.url, trust_env=False).text
        assert "Desk gadget" in page
        stylesheet = next(word for word in page.split('"') if word.endswith(".css"))
        assert httpx.get(stack.url + stylesheet, trust_env=False).status_code == 200
