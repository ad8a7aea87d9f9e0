"""Heavy work goes through the one gate, and light work does not wait for it."""

import io
import json
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pypdf
import pytest
from python_calamine import CalamineError

from service import gate
from service.calculations.kinds import KINDS
from service.serving import spools
from service.tables import workbooks
from tests.support import case
from tests.system.server import wait_for
from tests.tables.bulky import repeating, workbook_of

LONG = {"material": "C45", "history": [n % 977 * (-1) ** n / 4.1 for n in range(70_000)]}
RANKING = KINDS["material-selection"].example | {"filters": {}, "limit": 50_000}
SAMPLED = {"material": "C45", "amplitudes": {"x": {"distribution": "rayleigh", "scale": 30}}, "samples": 300_000}
SPARSE = workbook_of('<c r="A1" t="s"><v>0</v></c>', '<c r="Z9000"><v>1</v></c>')


@contextmanager
def gate_taken():
    taken, done = threading.Event(), threading.Event()

    def hold():
        with gate.one_request():
            gate.enter()
            taken.set()
            done.wait()

    with ThreadPoolExecutor(1) as pool:
        pool.submit(hold)
        taken.wait()
        try:
            yield
        finally:
            done.set()


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(gate, "WAIT_SECONDS", 0.01)


def add_materials(site, count):
    table = "Name,Rm,Re\n" + "".join(f"G{n},600,400\n" for n in range(count))
    site.engineer.call("POST", "/materials/import", data=table)


def test_heavy_work_is_turned_away_and_light_work_is_not(site, impatient):
    site.engineer.save(LONG, "damage", part_number="P")
    site.engineer.save()
    site.engineer.post("/analyses/1/versions/1/submit")
    add_materials(site, 800)
    heavy = [
        ("POST", "/calculations/damage", {"body": LONG}),
        ("POST", "/calculations/probability", {"body": SAMPLED}),
        ("POST", "/calculations/material-selection", {"body": RANKING}),
        ("POST", "/materials/import", {"data": SPARSE}),
        ("POST", "/materials/import", {"data": repeating(30_000, 100)}),
        ("POST", "/materials/import", {"data": "Name,Rm" + ",x" * 400 + "\nA,600" * 400}),
        ("GET", "/materials/export", {}),
        ("POST", "/materials/C45/impact", {"body": {"ultimate_strength": 690}}),
        ("GET", "/analyses/1", {}),
        ("POST", "/analyses/1/versions/1/replay", {}),
        ("POST", "/analyses/1/versions/1/approve", {}),
        ("POST", "/analyses/1/copy", {}),
        ("GET", "/analyses/1/versions/1/report.pdf", {}),
        ("GET", "/parts/P/dossier.zip", {}),
        ("POST", "/audit/verify", {}),
    ]
    with gate_taken():
        for method, path, options in heavy:
            reply = site.admin.request(method, path, **options)
            assert (path, reply.status_code, reply.headers.get("Retry-After")) == (path, 503, "5")
        site.reader.calculate(case())
        site.engineer.save()
        add_materials(site, 3)
        assert site.reader.request("GET", "/analyses/2/versions/1/report.pdf").status_code == 200
    assert site.reader.get("/analyses/1")["status"] == "submitted"


def test_a_list_leaves_a_heavy_version_pending_rather_than_wait(site):
    site.approved(LONG, kind="damage")
    site.engineer.patch("/materials/C45", {"notes": "Revised.", "reason": "A test"}, etag=1)
    with gate_taken():
        assert site.qa.get("/analyses")["items"][0]["today"]["effect"] == "pending"
        assert site.qa.get("/analyses/at-risk")["counts"]["pending"] == 1
    assert site.qa.get("/analyses/at-risk")["counts"]["pending"] == 0


def test_those_who_wait_hold_no_connection_and_past_the_queue_are_refused_at_once(site, monkeypatch):
    site.engineer.save(LONG, "damage")
    monkeypatch.setattr(gate, "_queue", queue := threading.Semaphore(20))
    with ThreadPoolExecutor(20) as pool:
        with gate_taken():
            waiting = [pool.submit(site.reader.get, "/analyses/1") for _ in range(20)]
            wait_for(lambda: not queue._value and not site.database.engine.pool.checkedout(), 20)
            site.reader.get("/analyses/1", 503)
            site.reader.calculate(case())
        assert {one.result()["id"] for one in waiting} == {1}


def test_a_request_that_has_changed_something_is_not_turned_away(site, impatient):
    site.engineer.save(LONG, "damage")
    with ThreadPoolExecutor(1) as pool:
        with gate_taken():
            submitting = pool.submit(site.engineer.post, "/analyses/1/versions/1/submit")
            wait_for(lambda: site.entries(action="analysis.submit"))
        assert submitting.result()["status"] == "submitted"


FAR = '<c {} r="XFD1000000"><v>1</v></c>'
BULKY = {
    "a shared text in many cells": repeating(32_000, 150_000),
    "the same, with each cell's place": workbook_of(
        *(f'<c r="A{row}" t="s"><v>0</v></c>' for row in range(1, 9000)), texts=["x" * 32_000]
    ),
    "the same, all in one place": workbook_of('<c r="A1" t="s"><v>0</v></c>' * 9000, texts=["x" * 32_000]),
    "a text merged over many cells": workbook_of(
        '<c r="A1" t="s"><v>0</v></c>',
        '<c r="A2" t="s"><v>1</v></c>',
        '<c r="B9000"><v>1</v></c>',
        texts=["Name", "x" * 32_000],
        after='<mergeCells><mergeCell ref="A2:A9000"/></mergeCells>',
    ),
    "long texts where the heading is looked for": repeating(32_000, 2000),
    "a far cell": workbook_of('<c r="A1"><v>1</v></c>', FAR.format("")),
    "a far cell behind a long attribute": workbook_of('<c r="A1"><v>1</v></c>', FAR.format(f'x="{"x" * 999}"')),
    "many texts declared": workbook_of('<c r="A1" t="s"><v>0</v></c>', declared=2**40),
}


@pytest.mark.parametrize("name", BULKY)
def test_a_small_workbook_that_loads_large_is_refused_before_it_is_loaded(site, name):
    site.engineer.call("POST", "/materials/import", data=BULKY[name], status=413)


def with_parts(content, parts):
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as target:
        for name, text in ({name: source.read(name) for name in source.namelist()} | parts).items():
            target.writestr(name, text)
    return changed.getvalue()


def test_a_workbook_is_never_loaded_as_another_format(site):
    cells = "".join(f'<table:table-cell office:value-type="string" office:string-value="{one}"/>' for one in ("a", "b"))
    table = f'<table:table table:name="Sheet1"><table:table-row>{cells}</table:table-row></table:table>'
    parts = {
        "xl/_rels/workbook.xml.rels": "<broken",
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": table,
    }
    with pytest.raises(CalamineError), workbooks._as_xlsx(with_parts(SPARSE, parts)):
        pass


def test_what_is_beside_a_sheets_cells_is_bounded_too(site):
    styles = with_parts(SPARSE, {"xl/styles.xml": f"<styleSheet><cellXfs>{'<xf/>' * 1_100_000}</cellXfs></styleSheet>"})
    site.engineer.call("POST", "/materials/import", data=styles, status=413)
    hidden = '<cols><col min="-70000000000" max="1" hidden="1"/></cols>'
    rows = '<c t="s"><v>0</v></c><c t="s"><v>1</v></c>', '<c t="s"><v>2</v></c><c><v>600</v></c>'
    content = workbook_of(*rows, texts=["Name", "Rm", "G"], after=hidden)
    assert site.engineer.call("POST", "/materials/import", data=content)["read_as"]["columns"][0]["hidden"]
    wide = "Name,Rm\n" + "A,600\n" * 400 + ",".join(["1"] * 3000)
    site.engineer.call("POST", "/materials/import", data=wide, status=413)


def test_nothing_large_gets_into_the_audit_trail_unchecked(site):
    batch = {"case": case(material="x" * 50_000), "columns": {"material": ["C45"]}}
    site.reader.post("/batches/safety-factor", batch, 413)


def test_a_list_calculates_only_a_few_versions_beside_heavy_work(site, monkeypatch):
    monkeypatch.setattr(gate, "HEAVY_VERSIONS", 2)
    for _ in range(5):
        site.engineer.save()
    site.engineer.patch("/materials/C45", {"notes": "Revised.", "reason": "A test"}, etag=1)
    with gate_taken():
        assert [one["today"]["effect"] for one in site.qa.get("/analyses")["items"]].count("pending") == 3


def test_one_long_note_among_many_short_texts_is_read(site):
    names = [f"G{row}" for row in range(7000)]
    rows = [f'<c t="s"><v>{4 + row}</v></c><c><v>600</v></c>' for row in range(7000)]
    heading = "".join(f'<c t="s"><v>{index}</v></c>' for index in range(2))
    content = workbook_of(heading, *rows, texts=["Name", "Rm", "", "x" * 32_000, *names])
    assert site.engineer.call("POST", "/materials/import?dry_run=true", data=content)["created"] == 7000


def test_the_report_of_a_long_ranking_prints_its_head_and_says_so(site):
    add_materials(site, 400)
    ranked = site.engineer.save(RANKING, "material-selection")["result"]["ranked"]
    report = pypdf.PdfReader(io.BytesIO(site.reader.request("GET", "/analyses/1/versions/1/report.pdf").data))
    assert f"the first 500 of {ranked} rows" in " ".join(page.extract_text() for page in report.pages)


def test_uploads_have_so_much_room_on_disk_and_give_it_back(site, monkeypatch):
    monkeypatch.setattr(spools, "MOST_BYTES", spools.Spool._taken + 3 * 2**20)
    for padding, status in ((2, 200), (2, 200), (4, 503), (2, 200)):
        body = json.dumps(LONG | {"history": [0, 100, 0]}).ljust(padding * 2**20)
        site.reader.call("POST", "/calculations/damage", status=status, data=body, content_type="application/json")


def test_readers_wait_in_line_and_leave_the_writer_a_connection(site):
    database, order = site.database, []

    def read(number):
        with database.read():
            order.append(number)

    with ThreadPoolExecutor(3) as pool, ExitStack() as held:
        for _ in range(15):
            held.enter_context(database.read())
        with database.read():
            for number in range(3):
                pool.submit(read, number)
                wait_for(lambda number=number: len(database._readers._line) > number)
            assert site.sql("SELECT 1") == [(1,)]
        read("late")
    assert order == [0, 1, 2, "late"]
