"""The real service, in a process of its own."""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import requests

from tests.support import token_of


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)
    return result


def memory(pid, measure="VmHWM"):
    """A process's peak (or, with VmRSS, present) resident memory in MB. Linux only."""
    return int(re.findall(rf"{measure}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) / 1024


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def clean_environment():
    return {name: value for name, value in os.environ.items() if not name.startswith("FATIGUE_")}


class Server:
    """``fatigue-service serve`` on a free port of the loopback interface."""

    def __init__(self, url=None, workers=2, command=None, env=None, wait=True, **options):
        self._folder = tempfile.TemporaryDirectory()
        self._out, self._log = Path(self._folder.name, "out"), Path(self._folder.name, "log")
        command = command or [sys.executable, "-m", "service", "serve", "--port", "0", "--workers", str(workers)]
        env = clean_environment() | ({"FATIGUE_DATABASE_URL": url} if url else {}) | (env or {})
        with self._out.open("w") as out, self._log.open("w") as log:
            self.process = subprocess.Popen(command, env=env, stdout=out, stderr=log, start_new_session=True, **options)
        if wait:
            self.wait()

    def wait(self, readiness=200):
        try:
            wait_for(lambda: self.process.poll() is not None or "Booting worker" in self.log, 300)
            assert self.process.poll() is None, self.log
            self.address = re.search(r"Listening at: (http://\S+)", self.log)[1].replace("0.0.0.0", "127.0.0.1")
            assert self.request("GET", "/readyz").status_code == readiness
        except BaseException:
            self.kill()
            raise

    @property
    def output(self):
        return self._out.read_text()

    @property
    def log(self):
        return self._log.read_text()

    def workers(self):
        return [int(pid) for pid in re.findall(r"Booting worker with pid: (\d+)", self.log)]

    def request(self, method, path, user="admin", headers=None, **options):
        headers = {"Authorization": f"Bearer {token_of(user)}"} | (headers or {})
        return requests.request(method, self.address + path, headers=headers, timeout=120, **options)

    def api(self, method, path, body=None, **options):
        return self.request(method, f"/api/v1{path}", json=body, **options)

    def kill(self):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(5)
        self.kill()
        self._folder.cleanup()
