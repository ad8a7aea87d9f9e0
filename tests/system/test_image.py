"""The Dockerfile, built by buildah on a stand-in for its base, and run with the compose file's settings.

The stand-in is the same Debian release, with Debian's Python of the same version. Needs root.
"""

import io
import json
import re
import shutil
import subprocess
from contextlib import closing
from pathlib import Path

import pypdf
import pytest
import yaml

from service.storage.database import Database
from tests.support import case, token_of
from tests.system.cluster import Cluster, free_port
from tests.system.server import Server
from tests.system.test_deployment import ROOT, compose, run

CERTIFICATES = "etc/ssl/certs/ca-certificates.crt"
PASSWORD = "p@ss/w:rd"


def stand_in(root, python, release):
    packages = f"--include=python{python},python3-venv,python-is-python3,ca-certificates"
    run(shutil.which("debootstrap", path="/usr/sbin"), "--variant=minbase", packages, release, root)
    shutil.copy(Path("/", CERTIFICATES), root / CERTIFICATES)  # to trust whatever mirror this machine trusts
    (root / "etc/pip.conf").write_text(f"[global]\ncert = /{CERTIFICATES}\n")
    shutil.rmtree(root / "var/cache/apt/archives")


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    """Its files, and its configuration."""
    folder = tmp_path_factory.mktemp("image")
    buildah = ["buildah", "--root", folder / "store", "--runroot", folder / "run", "--storage-driver", "vfs"]
    (base,) = set(re.findall(r"^FROM (\S+)", (ROOT / "Dockerfile").read_text(), re.M))
    scratch = run(*buildah, "from", "scratch").strip()
    root = Path(run(*buildah, "mount", scratch).strip())
    stand_in(root, *re.fullmatch(r"python:(\d+\.\d+)-slim-(\w+)", base).groups())
    run(*buildah, "config", "--env", "PATH=/usr/local/bin:/usr/sbin:/usr/bin", scratch)
    run(*buildah, "commit", "--rm", scratch, f"docker.io/library/{base}")
    run(*buildah, "build", "--isolation", "chroot", "--pull-never", "--format", "docker", "--tag", "fatigue", ROOT)
    container = run(*buildah, "from", "--pull-never", "fatigue").strip()
    configuration = json.loads(run(*buildah, "inspect", "--type", "image", "fatigue"))["Docker"]["config"]
    yield Path(run(*buildah, "mount", container).strip()), configuration
    shutil.rmtree(folder)


def test_the_image_serves_a_report_in_chinese_from_postgresql_and_stops_when_told(image):
    root, configuration = image
    services = yaml.safe_load(compose(POSTGRES_PASSWORD=PASSWORD, FATIGUE_ADMIN_TOKEN=token_of("admin")).stdout)
    database, env = (services["services"][name]["environment"] for name in ("database", "service"))
    assert re.fullmatch(r"postgres:\d+-\w+", services["services"]["database"]["image"])
    assert (configuration["Entrypoint"][0], configuration["User"]) == ("tini", "10001")
    port = str(free_port())

    def inside(*command):
        """Only the places differ: the service's address, and the database's."""
        moved = [part.replace("8000", port).replace("0.0.0.0", "127.0.0.1") for part in command]
        return [shutil.which("chroot", path="/usr/sbin"), f"--userspec={configuration['User']}", root, *moved]

    with Cluster(database["POSTGRES_USER"], PASSWORD) as cluster:
        with closing(Database(cluster.url + "?password=p%40ss%2Fw%3Ard")) as admin, admin.read() as connection:
            connection.exec_driver_sql(f"CREATE DATABASE {database['POSTGRES_DB']}")
        env["FATIGUE_DATABASE_URL"] = env["FATIGUE_DATABASE_URL"].replace("database:5432", f"127.0.0.1:{cluster.port}")
        env |= dict(setting.split("=", 1) for setting in configuration["Env"])
        env |= {
            "HOME": "/home/fatigue",
            "TMPDIR": "/tmp",
            "http_proxy": f"http://127.0.0.1:{free_port()}",
            "no_proxy": "",
        }
        health = inside(*configuration["Healthcheck"]["Test"][1:])
        with Server(command=inside(*configuration["Entrypoint"], *configuration["Cmd"]), env=env) as server:
            run(*health, env=env)
            server.api(
                "POST", "/analyses", {"title": "传动轴 シャフト 축 عمود เพลา", "kind": "safety-factor", "input": case()}
            )
            report = pypdf.PdfReader(io.BytesIO(server.api("GET", "/analyses/1/versions/1/report.pdf").content))
            text = report.pages[0].extract_text()
            assert ("传动轴" in text, "no font" in text) == (True, False)
            assert "p@ss" not in server.output + server.log
            server.process.terminate()
            assert server.process.wait(10) == 0
        assert subprocess.run(health, env=env, capture_output=True).returncode == 1
