"""Installing and starting the way that users do."""

import json
import re
import subprocess
import sys
from pathlib import Path

from tests.support import Site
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


WITHOUT_UNIX = """
import runpy, sys
import pyarrow, psycopg, service.storage.sqlite  # these choose by sys.platform, which cannot be feigned
sys.modules.update(dict.fromkeys(("gunicorn", "fcntl", "resource", "pwd", "grp")))
runpy.run_module("service", run_name="__main__")
"""


def test_only_serving_needs_gunicorn(sqlite_url, tmp_path):
    site, export = Site(sqlite_url), tmp_path / "audit.jsonl"
    export.write_bytes(site.qa.request("GET", "/audit/export?format=jsonl").data)
    site.database.close()
    command, env = [sys.executable, "-c", WITHOUT_UNIX], clean_environment() | {"FATIGUE_DATABASE_URL": sqlite_url}
    for arguments in (["verify", "--file", export], ["verify"], ["backup", tmp_path / "copy"]):
        assert "Intact" in run(*command, *arguments, env=env)
    refused = subprocess.run([*command, "serve"], env=env, capture_output=True, text=True)
    assert ("Serving needs gunicorn" in refused.stderr, "Traceback" in refused.stderr) == (True, False)
