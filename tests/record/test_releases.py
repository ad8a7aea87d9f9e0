"""What a release stored must open, whole, in every later one.

Each file in ``releases`` is an SQL dump of a SQLite database that the release itself filled: every kind saved,
reviewed and outdated, with the users of ``tests.support``. Add one for each release, and never change one.
"""

import lzma
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from service import installation
from tests.support import Site
from tests.web.browser import Browser


@pytest.mark.parametrize("dump", sorted(Path(__file__).with_name("releases").iterdir()), ids=lambda dump: dump.name)
def test_it_migrates_verifies_replays_and_prints(dump, tmp_path):
    with closing(sqlite3.connect(tmp_path / "old")) as connection:
        connection.executescript(lzma.decompress(dump.read_bytes()).decode())
        sequence, digest = connection.execute("SELECT max(sequence), hash FROM audit_entries").fetchone()
        stored = connection.execute("SELECT analysis_id, version, status FROM analysis_versions").fetchall()
    site = Site(f"sqlite:///{tmp_path}/old")
    installation.prepare(site.database)
    assert site.qa.post("/audit/verify", {"checkpoint": {"sequence": sequence, "hash": digest}})["intact"]
    browser = Browser(site, "qa")
    for analysis, version, status in stored:
        path = f"/analyses/{analysis}/versions/{version}"
        assert site.reader.get(path)["status"] == status
        assert site.reader.post(f"{path}/replay")["matches"]
        assert site.reader.request("GET", f"{path}/report.pdf").data.startswith(b"%PDF")
        assert "Worked steps" in browser.open(path)
    site.database.close()
