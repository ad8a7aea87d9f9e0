"""SQLite's file: its writers, its path and its backups."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from urllib.parse import quote

import pytest
import sqlalchemy as sa

from service.context import COMMAND_LINE, Context
from service.errors import Unavailable
from service.settings import Settings
from service.storage import database as databases
from service.storage import migrate
from service.storage.database import Database
from service.upkeep import backups
from tests.support import install


def test_no_writer_starts_until_the_last_ones_commit_has_returned(tmp_path, monkeypatch):
    """SQLite itself has let go of its lock by then, and may be checkpointing."""
    monkeypatch.setattr(databases, "LOCK_SECONDS", 0.05)
    (tmp_path / "link").symlink_to("file")
    one, other = (Database(f"sqlite:///{tmp_path / name}") for name in ("file", "link"))
    migrate.upgrade(one)
    refused = []

    @sa.event.listens_for(one.engine, "after_cursor_execute")
    def interrupt(connection, cursor, statement, *rest):
        if statement == "COMMIT":
            with pytest.raises(Unavailable, match="locked"), other.write():
                pass
            refused.append(True)

    for database in (one, other):
        with database.write():
            pass
        database.close()
    assert refused == [True]


@pytest.mark.parametrize("folder", ["50% done?", "a%20b", "what?mode=ro", "plain#1"])
@pytest.mark.parametrize("escaped", [False, True])
def test_a_path_may_hold_any_sign(tmp_path, folder, escaped):
    (tmp_path / folder).mkdir()
    path = tmp_path / folder / "fatigue.sqlite3"
    with closing(Database(f"sqlite:///{quote(str(path)) if escaped else path}")) as database:
        migrate.upgrade(database)
    assert (path.is_file(), list(tmp_path.iterdir())) == (True, [path.parent])


def test_a_database_stays_where_the_first_release_put_it(tmp_path, monkeypatch):
    for name in ("a b", "a%20b"):
        (tmp_path / name / "fatigue-service").mkdir(parents=True)
    monkeypatch.delenv("FATIGUE_DATABASE_URL", raising=False)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "a%20b"))
    typed, former = (tmp_path / name / "fatigue-service/fatigue.sqlite3" for name in ("a%20b", "a b"))
    assert Database(Settings.from_environment().database_url).path == typed
    former.touch()
    assert Database(Settings.from_environment().database_url).path == former
    assert Database(f"sqlite:///{typed}?timeout=5").path == former


def test_a_backup_restores_from_read_only_storage_with_any_signs_in_its_path(tmp_path):
    vault, restored = tmp_path / "100%25 safe?", tmp_path / "new%41?" / "fatigue.sqlite3"
    vault.mkdir()
    install(url := f"sqlite:///{tmp_path}/live")
    with closing(Database(url)) as database:
        backups.backup(Context(database, COMMAND_LINE), vault / "backup")
    assert list(vault.iterdir()) == [vault / "backup"]
    (vault / "backup").chmod(0o400)
    vault.chmod(0o500)
    without_privilege = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    command = [*without_privilege, sys.executable, "-m", "service", "restore", vault / "backup"]
    env = os.environ | {"FATIGUE_DATABASE_URL": f"sqlite:///{quote(str(restored))}"}
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    vault.chmod(0o700)
    assert "Intact" in done.stdout, done.stderr
    with closing(sqlite3.connect(restored)) as connection:
        assert connection.execute("SELECT count(*) FROM users").fetchone() == (5,)
