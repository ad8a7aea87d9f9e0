"""Backup, restore, and the move from SQLite to PostgreSQL."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

from tests.record.test_audit import command
from tests.support import Site, install, new_database
from tests.system.cluster import program
from tests.system.server import Server, wait_for
from tests.system.test_faults import save


def at(url):
    return SimpleNamespace(url=url)


def assert_same_record(url, approved, checkpoint):
    site = Site(url)
    assert site.reader.get("/analyses/1") == approved
    assert site.qa.post("/audit/verify", {"checkpoint": checkpoint})["intact"]
    assert site.engineer.save()["id"] > 1
    assert site.reader.get("/analyses", q="hridel")["items"][0]["id"] == 1
    site.database.close()


def filled(url):
    site = Site(url)
    record = site.approved(title="Hřídel \\ 'вал'", note="Two\nlines\tand a tab"), site.qa.get("/audit/checkpoint")
    site.database.close()
    return record


def test_a_backup_taken_while_serving_restores(sqlite_url, tmp_path):
    record, file, saves = filled(sqlite_url), str(tmp_path / "backup"), []
    with Server(sqlite_url) as server, ThreadPoolExecutor(4) as pool:
        writing = pool.map(lambda _: saves.append(save(server).status_code), range(300))
        wait_for(lambda: len(saves) > 10)
        assert "Intact" in command(at(sqlite_url), "backup", file).output
        list(writing)
    assert set(saves) == {201}
    assert "never overwrites" in command(at(sqlite_url), "backup", file).output
    assert "exists" in command(at(sqlite_url), "restore", file).output
    restored = f"sqlite:///{tmp_path}/new/restored"
    assert command(at(restored), "restore", file).exit_code == 0
    assert_same_record(restored, *record)


def test_a_damaged_backup_is_not_restored(sqlite_url, tmp_path):
    command(at(sqlite_url), "backup", str(file := tmp_path / "backup"))
    for content in (file.read_bytes().replace(b"Shigley", b"Someone"), b"junk" * 999, b""):
        file.write_bytes(content)
        assert command(at(f"sqlite:///{tmp_path}/restored"), "restore", str(file)).exit_code == 1
        assert not (tmp_path / "restored").exists()


def test_the_record_moves_from_sqlite_to_postgresql(sqlite_url, cluster, tmp_path):
    record = filled(sqlite_url)
    with new_database(tmp_path, server=cluster.url) as target:
        assert "Intact" in command(at(sqlite_url), "copy-to", target).output
        assert "not empty" in command(at(sqlite_url), "copy-to", target).output
        assert_same_record(target, *record)


def test_pg_dump_and_pg_restore_keep_the_record(cluster, tmp_path):
    with new_database(tmp_path, server=cluster.url) as source, new_database(tmp_path, server=cluster.url) as target:
        install(source)
        record = filled(source)
        subprocess.run([program("pg_dump"), "--format=custom", "--file", tmp_path / "dump", source], check=True)
        subprocess.run(
            [program("pg_restore"), "--no-owner", "--single-transaction", "--dbname", target, tmp_path / "dump"],
            check=True,
        )
        assert_same_record(target, *record)
