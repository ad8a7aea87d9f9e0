"""Installing and starting the way that users do. There is no Docker engine here: see docs/operations.md."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

from service.storage.database import Database
from tests.support import case, token_of
from tests.system.cluster import Cluster, free_port
from tests.system.server import Server, clean_environment

ROOT = Path(__file__).parents[2]
BIN = Path(sys.executable).parent


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def assert_the_printed_curl_line_works(server):
    reply = json.loads(run("sh", "-c", re.search(r"curl .*", server.output)[0]))
    assert abs(reply["safety_factor"] - 1 / (70 / 260 + 30 / 520)) < 1e-12


def test_make_run_works_in_a_fresh_clone(tmp_path):
    run("git", "clone", ROOT, tmp_path / "clone")
    env = {"XDG_DATA_HOME": str(tmp_path / "data")}
    with Server(command=["make", "run", "ARGS=--port 0"], cwd=tmp_path / "clone", env=env) as server:
        assert str(tmp_path / "data/fatigue-service/fatigue.sqlite3") in server.output
        assert_the_printed_curl_line_works(server)


def test_it_serves_from_any_folder_when_installed_from_a_wheel_or_a_git_url(tmp_path):
    run(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    pip, serve = tmp_path / "venv/bin/pip", [tmp_path / "venv/bin/fatigue-service", "serve", "--port", "0"]
    for number, source in enumerate((next(tmp_path.glob("*.whl")), f"git+{ROOT.as_uri()}")):
        run(pip, "install", "--constraint", ROOT / "constraints.txt", source)
        with Server(command=serve, cwd="/", env={"XDG_DATA_HOME": str(tmp_path / str(number))}) as server:
            assert_the_printed_curl_line_works(server)
            assert [
                server.request("GET", path).status_code for path in ("/sign-in", "/static/app.js", "/api/docs")
            ] == [200] * 3
        run(pip, "uninstall", "--yes", "fatigue-service")


def compose(**variables):
    return subprocess.run(
        ["docker-compose", "config"], cwd=ROOT, env=clean_environment() | variables, capture_output=True, text=True
    )


def test_the_compose_file_is_valid_and_has_no_default_secret():
    run(BIN / "check-jsonschema", "--builtin-schema", "vendor.compose-spec", ROOT / "docker-compose.yml")
    assert compose(POSTGRES_PASSWORD="x").returncode == 0
    assert "Set POSTGRES_PASSWORD" in compose(POSTGRES_PASSWORD="").stderr


def test_the_dockerfiles_own_commands_run_as_its_user_with_the_compose_settings():
    services = yaml.safe_load(compose(POSTGRES_PASSWORD="p@ss/w:rd", FATIGUE_ADMIN_TOKEN=token_of("admin")).stdout)[
        "services"
    ]
    database, env = services["database"]["environment"], services["service"]["environment"]
    with (
        tempfile.TemporaryDirectory() as home,
        Cluster(database["POSTGRES_USER"], database["POSTGRES_PASSWORD"]) as cluster,
    ):
        # Only the places differ: the installation's folder, the service's port, and the database's address.
        dockerfile = (
            (ROOT / "Dockerfile").read_text().replace("/opt/fatigue", f"{home}/venv").replace("8000", str(free_port()))
        )
        env["FATIGUE_DATABASE_URL"] = env["FATIGUE_DATABASE_URL"].replace("database:5432", f"127.0.0.1:{cluster.port}")
        admin = Database(cluster.url + "?password=p%40ss%2Fw%3Ard")
        with admin.read() as connection:
            connection.exec_driver_sql(f"CREATE DATABASE {database['POSTGRES_DB']}")
        admin.close()
        for line in re.findall(r"^COPY (?!--from)(.*) \S+$", dockerfile, re.M):
            for name in line.split():
                (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, Path(home, name))
        Path(home, "python").symlink_to("/usr/bin/python3")  # in place of the base image's
        uid = int(re.search(r"^USER (\d+)", dockerfile, re.M)[1])
        assert uid != 0
        as_user = {"user": uid, "group": uid, "extra_groups": []} if os.geteuid() == 0 else {}
        if as_user:
            os.chown(home, uid, uid)
        env |= {"HOME": home, "PATH": f"{home}/venv/bin:{home}:/usr/bin:/bin"}
        options = {"env": clean_environment() | env, "cwd": home, **as_user}
        run("sh", "-c", re.search(r"^RUN (python .*)", dockerfile, re.M)[1], **options)
        start, health = (json.loads(re.search(rf"^{indent}CMD (.*)", dockerfile, re.M)[1]) for indent in ("", " +"))
        with Server(
            command=[part.replace("0.0.0.0", "127.0.0.1") for part in start], env=env, cwd="/", **as_user
        ) as server:
            run(*health, **options)
            server.api("POST", "/analyses", {"title": "Shaft", "kind": "safety-factor", "input": case()})
            assert server.api("GET", "/analyses/1/versions/1/report.pdf").content.startswith(b"%PDF")
            assert "p@ss" not in server.output + server.log
        assert subprocess.run(health, capture_output=True, **options).returncode == 1
