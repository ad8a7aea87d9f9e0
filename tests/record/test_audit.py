"""What the trail records, and that tampering with it shows."""

import csv
import hashlib
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from service.audit import chain
from service.cli import main
from tests.record.tampering import tamper
from tests.support import Caller, case, token_of


@pytest.fixture
def record(site):
    """An approved analysis, a draft and a revised material, with the triggers gone."""
    site.approved()
    site.engineer.save(case(material="C45"), title='=HYPERLINK("x")\u2028č')
    site.engineer.patch("/materials/C35", {"yield_strength": 400, "reason": 'Tests,\n"two" lines'}, etag=1)
    site.drop_triggers()
    return site


def command(site, *arguments):
    return CliRunner().invoke(main, arguments, env={"FATIGUE_DATABASE_URL": site.url if site else "no database"})


def test_a_calculation_is_recorded_with_its_input_and_data(site):
    site.reader.calculate(case(material="C45"))
    (entry,) = site.entries(actor="reader")
    assert (entry["action"], entry["subject"]) == ("calculation.run", "calculation/safety-factor")
    assert (entry["details"]["input"], entry["details"]["headline"]) == (case(material="C45"), 3.5)
    assert entry["details"]["data"] == {"material/c45-quenched-and-tempered": 1}


def test_a_change_and_its_entry_are_one_transaction(site, monkeypatch):
    def fail(*arguments):
        raise RuntimeError

    monkeypatch.setattr(chain, "append_all", fail)
    site.engineer.post("/analyses", {"title": "x", "kind": "safety-factor", "input": case()}, 500)
    site.admin.post("/users", {"name": "x", "role": "qa"}, 500)
    site.reader.post("/calculations/safety-factor", case(), 500)
    assert site.sql("SELECT (SELECT count(*) FROM analyses), (SELECT count(*) FROM users)") == [(0, 5)]


def test_known_users_refusals_are_recorded_and_anonymous_ones_cannot_flood(site):
    issued = site.admin.post("/users/reader/tokens", {"label": "old"}, 201)
    site.admin.call("DELETE", f"/users/reader/tokens/{issued['id']}", status=204)
    site.reader.get("/audit", 403)
    site.reader.refusal(case(method="x"))
    for token in [None, "guess", issued["token"]] * 5:
        Caller(site.app, token).get("/materials", 401)
    assert [entry["details"]["status"] for entry in site.entries(action="refused")] == [401, 422, 403]


def test_no_secret_is_stored(site):
    secret = site.admin.post("/users/reader/tokens", {"label": "tool"}, 201)["token"]
    stored = str(site.sql("SELECT * FROM tokens")) + site.qa.request("GET", "/audit/export").text
    assert secret not in stored
    assert token_of("admin") not in stored


def test_filters_and_paging(site):
    for _ in range(5):
        site.reader.calculate(case())
    entries = site.entries(actor="reader", order="oldest")
    assert site.entries(since=entries[1]["time"], until=entries[3]["time"]) == [entries[2], entries[1]]
    for query in ({"actor": "reader"}, {"since": entries[0]["time"]}):
        first = site.qa.get("/audit", limit=3, **query)
        second = site.qa.get("/audit", limit=3, cursor=first["next_cursor"], **query)
        assert (first["items"] + second["items"], second["next_cursor"]) == (entries[::-1], None)


SAVE = "(SELECT audit_sequence FROM analysis_versions WHERE analysis_id = 1)"
TAMPERING = {
    "an edited entry": ("altered", ["UPDATE audit_entries SET actor = 'qa' WHERE sequence = 7"]),
    "a garbled entry": ("altered", [f"UPDATE audit_entries SET details = '{{' WHERE sequence = {SAVE}"]),
    "a removed entry": ("gap", ["DELETE FROM audit_entries WHERE sequence = 7"]),
    "reordered entries": (
        "altered",
        [f"UPDATE audit_entries SET sequence = {to} WHERE sequence = {at}" for at, to in ((7, 0), (8, 7), (0, 8))],
    ),
    "an edited result": ("record_altered", ["UPDATE analysis_versions SET content = replace(content, '3.5', '4.5')"]),
    "an edited summary": ("record_altered", ["UPDATE analysis_versions SET headline = 9"]),
    "a forged status": ("forged", ["UPDATE analysis_versions SET status = 'approved' WHERE analysis_id = 2"]),
    "a forged review": (
        "forged",
        [
            "INSERT INTO reviews VALUES (9999, 2, 1, 'approved', '{}')",
            "UPDATE analysis_versions SET status = 'approved'",
        ],
    ),
    "a moved approval": (
        "record_altered",
        [
            "UPDATE reviews SET analysis_id = 2",
            "UPDATE analysis_versions SET status = CASE analysis_id WHEN 2 THEN 'approved' ELSE 'draft' END",
        ],
    ),
    "a removed review": ("record_missing", ["DELETE FROM reviews", "UPDATE analysis_versions SET status = 'draft'"]),
    "a hidden analysis": ("record_altered", ["UPDATE analyses SET archived = true"]),
    "an analysis hidden from search": ("record_altered", ["DELETE FROM search_words"]),
    "a hidden use of data": ("record_altered", ["DELETE FROM data_uses"]),
    "an edited revision": ("record_altered", ["UPDATE revisions SET content = replace(content, '700.0', '900.0')"]),
    "a rolled-back material": ("record_altered", ["UPDATE materials SET revision = 1"]),
    "a redirected name": (
        "record_altered",
        ["UPDATE material_names SET material_id = 'aisi-1040' WHERE key = '42crmo4'"],
    ),
    "an edited factor": ("record_altered", ["UPDATE reliability_factors SET factor = 1"]),
}


@pytest.mark.parametrize(("code", "statements"), TAMPERING.values(), ids=TAMPERING)
def test_tampering_is_found(record, code, statements):
    for statement in statements:
        record.sql(statement)
    report = record.qa.post("/audit/verify")
    assert (report["intact"], report["fault"]["code"]) == (False, code)
    assert record.entries(limit=500)


def test_the_first_fault_is_the_one_named(record):
    record.sql("UPDATE audit_entries SET actor = 'qa' WHERE sequence IN (90, 30)")
    assert record.qa.post("/audit/verify")["fault"]["sequence"] == 30
    result = command(record, "verify")
    assert (result.exit_code, "entry 30" in result.output) == (1, True)


@pytest.mark.parametrize(("padding", "code"), [(0, "truncated"), (3, "rewritten")])
def test_only_a_checkpoint_shows_a_cut_tail_or_a_rewrite(record, padding, code):
    for _ in range(3):
        record.reader.calculate(case())
    checkpoint = record.qa.get("/audit/checkpoint")
    tamper(record, f"DELETE FROM audit_entries WHERE sequence > {checkpoint['sequence'] - 3}")
    for _ in range(padding):
        record.engineer.calculate(case())
    blind = record.qa.post("/audit/verify")
    assert (blind["intact"], blind["checkpoint_checked"], "cut tail" in blind["not_checked"][0]) == (True, False, True)
    assert record.qa.post("/audit/verify", {"checkpoint": checkpoint})["fault"]["code"] == code


def test_an_auditor_can_verify_either_export_from_the_documented_format_alone(record):
    lines = record.qa.request("GET", "/audit/export").text.split("\n")[:-1]
    from_jsonl = [json.loads(line) | {"details": line.split(',"details":', 1)[1][:-1]} for line in lines]
    text = record.qa.request("GET", "/audit/export?format=csv").data.decode("utf-8-sig")
    for entries in (from_jsonl, list(csv.DictReader(io.StringIO(text, newline="")))):
        previous = "0" * 64
        for entry in entries:
            parts = [
                previous,
                *(str(entry[name]) for name in ("sequence", "time", "actor", "action", "subject", "details")),
            ]
            previous = hashlib.sha256("\n".join(parts).encode()).hexdigest()
            assert previous == entry["hash"]
        assert (len(entries) > 250, entries[-1]["action"]) == (True, "audit.export")


def test_the_auditors_script_in_the_docs_works(record, tmp_path):
    script = (Path(__file__).parents[2] / "docs/record.md").read_text().split("```python")[1].split("```")[0]
    checkpoint, export = record.qa.get("/audit/checkpoint"), record.qa.request("GET", "/audit/export").data
    for content, sound in ((export, True), (export.replace(b"Tests", b"Guess"), False)):
        (tmp_path / "export").write_bytes(content)
        run = subprocess.run([sys.executable, "-c", script, tmp_path / "export"], capture_output=True, text=True)
        assert (run.returncode == 0, f"{checkpoint['sequence']} {checkpoint['hash']}" in run.stdout) == (sound, sound)


@pytest.mark.parametrize("format_", ["jsonl", "csv"])
def test_an_export_verifies_with_no_database(record, tmp_path, format_):
    (mark := tmp_path / "mark").write_text(command(record, "checkpoint").output, "utf-16")
    export = record.qa.request("GET", f"/audit/export?format={format_}").data

    def verify(content):
        (file := tmp_path / "export").write_bytes(content)
        return command(None, "verify", "--file", str(file), "--checkpoint", str(mark))

    assert verify(export).exit_code == 0
    assert verify(b"\xef\xbb\xbf" + export.removeprefix(b"\xef\xbb\xbf").replace(b"}\n", b"}\r\n")).exit_code == 0
    for damaged in (export.replace(b"Tests", b"Guess"), b"\n".join(export.split(b"\n")[:-4]), export[:999], b"hello"):
        assert "NOT intact" in verify(damaged).output


def test_a_command_replays_every_version(record):
    assert "Versions replayed: 2. Differing: 0." in command(record, "replay").output
    record.sql("UPDATE analysis_versions SET content = replace(content, :a, :b)", a='factor":3.5', b='factor":4.5')
    result = command(record, "replay")
    assert (result.exit_code, "result.safety_factor: 4.5 -> 3.5" in result.output) == (1, True)
