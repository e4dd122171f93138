"""Throwaway PostgreSQL and Redis servers on loopback.

`python -m tests.servers COMMAND ...` runs a command with the test settings pointed at a pair.
"""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.stack import eventually, free_port


def postgres_tools():
    """Debian keeps them off the PATH. None if there are none."""
    found = [shutil.which("initdb"), *sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))]
    return next((Path(path).resolve().parent for path in reversed(found) if path), None)


def missing():
    wanted = {"PostgreSQL": postgres_tools(), "Redis": shutil.which("redis-server")}
    return [name for name, found in wanted.items() if not found]


def has_mosquitto():
    return all(map(shutil.which, ("mosquitto_passwd", "mosquitto_pub")))


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Server:
    def __enter__(self):
        self.folder, self.port = Path(tempfile.mkdtemp(prefix="lotone-server-")), free_port()
        self.create()
        self.start()
        return self

    def __exit__(self, *error):
        self.crash()
        shutil.rmtree(self.folder, ignore_errors=True)

    def create(self):
        pass


class Postgres(Server):
    def __init__(self, durable=False):
        self.durable = durable

    @property
    def url(self):
        return f"postgres://lotone@127.0.0.1:{self.port}/postgres"

    def create(self):
        if os.geteuid() == 0:
            shutil.chown(self.folder, "postgres")
        self._run("initdb", "-U", "lotone", "-A", "trust", "-E", "UTF8", "--no-sync")

    def start(self):
        options = f"-p {self.port} -k {self.folder} -c listen_addresses=127.0.0.1"
        options += "" if self.durable else " -c fsync=off"
        self._run("pg_ctl", "-l", self.folder / "log", "-o", options, "-w", "start")

    def crash(self):
        self._run("pg_ctl", "-m", "immediate", "stop", check=False)

    def _run(self, tool, *arguments, check=True):
        user = {"user": "postgres"} if os.geteuid() == 0 else {}  # it refuses to run as root
        command = [postgres_tools() / tool, "-D", self.folder / "data", *arguments]
        subprocess.run(command, cwd="/", stdout=subprocess.DEVNULL, check=check, **user)


class Redis(Server):
    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(
            ["redis-server", *options], cwd=self.folder, stdout=subprocess.DEVNULL
        )
        eventually(lambda: listens(self.port))

    def crash(self):
        self.process.kill()
        self.process.wait()


if __name__ == "__main__":
    with Postgres() as postgres, Redis() as redis:
        urls = {"LOTONE_TEST_DATABASE_URL": postgres.url, "LOTONE_TEST_REDIS_URL": redis.url}
        sys.exit(subprocess.run(sys.argv[1:], env=os.environ | urls).returncode)
