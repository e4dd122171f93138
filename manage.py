#!/usr/bin/env python3
"""Lotone's commands, from a checkout. Outside a virtual environment it first builds `.venv`."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent
VENV = CHECKOUT / ".venv"
PYTHON = VENV / "bin" / "python"


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 (this runs before anything is installed)
        sys.exit("Lotone needs Python 3.11 or newer.")
    if sys.prefix == sys.base_prefix:
        prepare_venv(for_tests=sys.argv[1:2] == ["test"])
        os.execv(PYTHON, [str(PYTHON), str(CHECKOUT / "manage.py"), *sys.argv[1:]])
    os.environ.setdefault("LOTONE_DATA", str(CHECKOUT / "lotone-data"))
    from factory import cli

    cli.main()


def prepare_venv(for_tests: bool) -> None:
    import fcntl

    runtime, testing = CHECKOUT / "requirements.txt", CHECKOUT / "tests" / "requirements.txt"
    with Path(__file__).open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # a second command waits for the first one's install
        if not (PYTHON.exists() and is_installed(runtime)):
            print("Building .venv from requirements.txt. This takes a minute.", file=sys.stderr)
            run([sys.executable, "-m", "venv", "--clear", str(VENV)])
            install(runtime)
            # As pip does for what it installs, whatever PYTHONDONTWRITEBYTECODE says.
            packages = [str(path.parent) for path in CHECKOUT.glob("*/__init__.py")]
            run([str(PYTHON), "-m", "compileall", "-qq", *packages])
        if for_tests and not is_installed(testing):
            print("Adding the test tools to .venv.", file=sys.stderr)
            install(testing)


def stamp(requirements: Path) -> Path:
    return VENV / f"installed-{hashlib.sha256(requirements.read_bytes()).hexdigest()[:16]}"


def is_installed(requirements: Path) -> bool:
    return stamp(requirements).exists()


def install(requirements: Path) -> None:
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    run([*pip, "--requirement", str(requirements)])
    stamp(requirements).touch()


def run(command: list) -> None:
    # Standard output belongs to the command itself: `token` and `plan --json` are read by programs.
    if subprocess.run(command, stdout=sys.stderr, check=False).returncode:
        sys.exit("Could not build .venv. On Debian or Ubuntu, is python3-venv installed?")


if __name__ == "__main__":
    main()
