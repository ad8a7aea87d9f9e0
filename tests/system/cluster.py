"""A PostgreSQL server of our own, in a temporary folder.

``python -m tests.system.cluster COMMAND...`` runs a command with FATIGUE_TEST_POSTGRESQL set to one.
"""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

OWNER = "postgres" if os.geteuid() == 0 else None  # PostgreSQL will not run as root


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def program(name):
    found = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}")) or [shutil.which(name)]
    assert found[-1], f"PostgreSQL's {name} is not installed"
    return str(found[-1])


class Cluster:
    def __init__(self, user="postgres", password=None):
        self.folder, self.port = Path(tempfile.mkdtemp(prefix="fatigue-cluster-")), free_port()
        self.url = f"postgresql://{user}@127.0.0.1:{self.port}/postgres"
        if OWNER:
            shutil.chown(self.folder, OWNER)
        (self.folder / "password").write_text(password or "unused")
        method = "scram-sha-256" if password else "trust"
        self._run(
            "initdb",
            "-D",
            "data",
            "-U",
            user,
            "-A",
            method,
            "--pwfile=password",
            "-E",
            "UTF8",
            "--locale=C.UTF-8",
            "--no-sync",
        )
        self.start()

    def _run(self, name, *arguments, check=True):
        subprocess.run([program(name), *arguments], cwd=self.folder, user=OWNER, check=check, stdout=subprocess.DEVNULL)

    def start(self):
        self._run(
            "pg_ctl", "start", "-w", "-D", "data", "-l", "log", "-o", f"-p {self.port} -h 127.0.0.1 -k {self.folder}"
        )

    def crash(self):
        self._run("pg_ctl", "stop", "-w", "-D", "data", "-m", "immediate", check=False)

    def restart_as_standby(self):
        self._run("pg_ctl", "stop", "-w", "-D", "data")
        (self.folder / "data/standby.signal").touch()
        self.start()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.crash()
        shutil.rmtree(self.folder)


if __name__ == "__main__":
    with Cluster() as cluster:
        sys.exit(subprocess.run(sys.argv[1:], env=os.environ | {"FATIGUE_TEST_POSTGRESQL": cluster.url}).returncode)
