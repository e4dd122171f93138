"""Runs the services of docker/compose.yaml as plain processes, on loopback."""

import contextlib
import subprocess
import sys

import yaml

from tests.servers import Postgres, Redis
from tests.shared import CHECKOUT
from tests.stack import MANAGE, Stack, eventually

SERVICES = yaml.safe_load((CHECKOUT / "docker" / "compose.yaml").read_text())["services"]


class Site(Stack):
    """Only the addresses differ from the file's."""

    def __init__(self, folder, durable=False, **environment):
        super().__init__(folder)
        self.postgres, self.redis = Postgres(durable), Redis()
        self.processes, self._extra = [], environment
        self._cleanup = contextlib.ExitStack()

    def __enter__(self):
        for server in (self.postgres, self.redis):
            self._cleanup.enter_context(server)
        self._cleanup.callback(self.stop)
        here = {"DATABASE_URL": self.postgres.url, "REDIS_URL": self.redis.url}
        here |= {"LOTONE_URL": self.url, "LOTONE_PROXIES": "127.0.0.1"}
        self.environment |= SERVICES["web"]["environment"] | here | self._extra
        return self

    def __exit__(self, *error):
        self._cleanup.close()

    def prepare(self):
        done = self.run(*SERVICES["prepare"]["command"])
        assert done.returncode == 0, done.stderr
        self.passwords = dict(map(str.split, done.stdout.splitlines()))
        return self

    def launch(self, service, *more):
        command = [*MANAGE, *self._here(SERVICES[service]["command"]), *map(str, more)]
        with (self.folder / "up.log").open("a") as log:
            self.processes.append(
                subprocess.Popen(
                    command, env=self.environment, cwd=self.folder, stdout=log, stderr=log
                )
            )

    def start(self, speed=1):
        self.launch("web")
        self.launch("worker")
        self.launch("executor", "--speed", speed)
        self.await_health()
        return self

    def await_health(self):
        eventually(lambda: (answer := self.health()) and answer.status_code == 200)

    def stop(self):
        for process in self.processes:
            process.terminate()
        while self.processes:
            self.processes.pop().wait(60)

    def is_healthy(self, service):
        """What the service's own health check says."""
        _, program, *arguments = self._here(SERVICES[service]["healthcheck"]["test"])
        command = [*{"lotone": MANAGE, "python": [sys.executable]}[program], *arguments]
        return not subprocess.run(command, env=self.environment, capture_output=True).returncode

    def _here(self, words):
        return [w.replace("0.0.0.0", "127.0.0.1").replace("8000", str(self.port)) for w in words]
