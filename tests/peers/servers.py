"""Starts third-party software on loopback, with its online features off. See `install`."""

import json
import os
import re
import secrets
import shutil
import socket
import ssl
import subprocess
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import httpx
import yaml

from tests.shared import require
from tests.stack import eventually, free_port

HERE = Path(__file__).parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
PEERS = Path(os.environ.get("LOTONE_PEERS", CACHE / "lotone-peers"))
MOSQUITTO = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")


def _require_installed(name, what):
    require((PEERS / name / "installed").exists(), f"{what} is absent: run tests/peers/install")


class Peer:
    def __init__(self, folder, command, **environment):
        self.folder, self._log = folder, folder / "peer.log"
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                list(map(str, command)), stdout=log, stderr=log, env=os.environ | environment
            )

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.process.kill()
        self.process.wait()

    @property
    def log(self):
        return self._log.read_text()

    def wait_until(self, look):
        answer = eventually(lambda: self.process.poll() is not None or look())
        assert self.process.poll() is None, self.log
        return answer


class Mosquitto(Peer):
    def __init__(self, folder, settings="allow_anonymous true"):
        require(MOSQUITTO, "Mosquitto is absent: install the system's package mosquitto")
        self.port = free_port()
        # As root it would change to a user who cannot read the folder.
        user = "user root" if os.getuid() == 0 else ""
        lines = [user, "set_tcp_nodelay true", f"listener {self.port} 127.0.0.1", settings]
        (folder / "mosquitto.conf").write_text("\n".join(lines) + "\n")
        super().__init__(folder, [MOSQUITTO, "-c", folder / "mosquitto.conf"])
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self.wait_until(self._listens)

    def _listens(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
            return True


class NodePeer(Peer):
    def __init__(self, folder, script, options):
        _require_installed("node", "vda-5050-lib or node-opcua")
        require(shutil.which("node"), "Node is absent: install the system's package nodejs")
        command = ["node", HERE / script, json.dumps(options)]
        super().__init__(folder, command, NODE_PATH=str(PEERS / "node" / "node_modules"))

    def ready(self):
        return self.wait_until(lambda: re.search(r"^ready ?(.*)\n", self.log, re.MULTILINE))[1]

    @property
    def begun(self):
        return re.findall(r"^began (.*)$", self.log, re.MULTILINE)


class Vehicle(NodePeer):
    def __init__(self, folder, broker, serial, node, x, y, time_lapse):
        self.topic = f"uagv/v2/Peer/{serial}"
        position = {"lastNodeId": node, "x": x, "y": y}
        options = {"serialNumber": serial, "position": position, "timeLapse": time_lapse}
        super().__init__(folder, "vehicle.js", options | {"brokerUrl": broker.url})


class Station(NodePeer):
    def __init__(self, folder):
        self.port, self.password = free_port(), secrets.token_hex(8)
        options = {"port": self.port, "folder": str(folder), "password": self.password}
        super().__init__(folder, "station.js", options)

    @cached_property
    def sign_in(self):
        return {"username": "cell", "password": self.password, "fingerprint": self.ready()}

    def trust(self, certificate):
        """As the machine's engineer would."""
        path = self.folder / "server" / "trusted" / "certs" / f"{secrets.token_hex(4)}.der"
        for rejected in (self.folder / "server" / "rejected").iterdir():
            rejected.unlink()
        path.write_bytes(ssl.PEM_cert_to_DER_cert(certificate))


OFFLINE_OCTOPRINT = """
server:
  firstRun: false
  onlineCheck: {enabled: false}
  pluginBlacklist: {enabled: false}
  pythonEolCheck: {enabled: false}
devel: {cache: {preemptive: false}}
serial: {autoconnect: false}
gcodeAnalysis: {runAt: never}
webcam: {webcamEnabled: false, timelapseEnabled: false}
plugins:
  # With the online check off it assumes that it is online, so these must go too.
  _disabled: [announcements, discovery, tracking, errortracking, pluginmanager, softwareupdate,
              health_check, backup, achievements, pi_support, file_check, firmware_check,
              classicwebcam]
  virtual_printer: {enabled: true, simulated_errors: [], waitInterval: 0.1}
"""


class OctoPrint(Peer):
    def __init__(self, folder):
        _require_installed("octoprint", "OctoPrint")
        self.port, self.key = free_port(), secrets.token_hex(16)
        self.url = f"http://127.0.0.1:{self.port}"
        user = {"active": True, "apikey": self.key, "groups": ["users", "admins"], "password": "!"}
        (folder / "users.yaml").write_text(yaml.safe_dump({"cell": user}))
        (folder / "config.yaml").write_text(OFFLINE_OCTOPRINT)
        serve = ["serve", "--host", "127.0.0.1", "--port", self.port]
        as_root = ["--iknowwhatimdoing"] if os.getuid() == 0 else []
        program = PEERS / "octoprint" / "bin" / "octoprint"
        super().__init__(folder, [program, "--basedir", folder, *serve, *as_root])
        headers = {"X-Api-Key": self.key}
        self.api = httpx.Client(base_url=f"{self.url}/api/", headers=headers, trust_env=False)

    @property
    def begun(self):
        return re.findall("Print job started", self.log)

    def state(self):
        with suppress(httpx.HTTPError):
            return self.api.get("job").raise_for_status().json()["state"]

    def ready(self):
        """Connected to its virtual printer, with nothing on the bed."""
        if self.wait_until(self.state).startswith(("Offline", "Error")):
            connect = {"command": "connect", "port": "VIRTUAL", "baudrate": 115200}
            self.api.post("connection", json=connect).raise_for_status()
        self.api.post("job", json={"command": "cancel"})
        self.wait_until(lambda: self.state() == "Operational")
        self.api.delete("files/local/lotone")
