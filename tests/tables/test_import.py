"""Materials in and out."""

import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from service.materials import import_rows
from service.tables import packages
from tests.support import Caller, codes, token_of
from tests.tables.ways import WAYS, as_csv, as_xlsx, from_csv, from_xlsx, sample

MATERIALS = sample("materials.csv")


def send(caller, content, status=200, **options):
    return caller.post(
        "/materials/import",
        status=status,
        data=content.encode() if isinstance(content, str) else content,
        query_string=options,
    )


@pytest.fixture
def preview(api):
    return lambda *arguments, **options: send(
        Caller(api.app, token_of("engineer")), *arguments, dry_run="true", **options
    )


def faults(problem):
    return {error["field"]: error["message"] for error in problem["errors"]}


@pytest.mark.parametrize("way", WAYS)
def test_the_sample_reads_the_same_however_it_was_saved(preview, way):
    read = [
        (
            row["designation"],
            row["condition"],
            row["family"],
            row["ultimate_strength"],
            row["yield_strength"],
            row["bending"]["endurance_limit"],
            row["source"],
        )
        for row in preview(WAYS[way](MATERIALS))["rows"]
    ]
    assert read == [(*row[:3], *map(float, row[3:6]), row[6]) for row in MATERIALS[1:]]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("ČSN 12 050 žíhaná", "cp1250"),
        ("Ocel č. 1", "cp1250"),
        ("Stal żarowa łączna", "cp1250"),
        ("Сталь 50Х", "cp1251"),
        ("38ХС", "cp1251"),
        ("Vergütet, trempé à cœur", "cp1252"),
    ],
)
def test_names_survive_a_windows_code_page(preview, name, encoding):
    result = preview(as_csv([["Name", "Rm"], [name, "600"]], ";", encoding))
    assert (result["rows"][0]["designation"], codes(result)) == (name, {"encoding_guessed"})


def test_a_stated_encoding_is_not_second_guessed(preview):
    result = preview("Name,Rm\nPièce,600".encode("cp1252"), encoding="windows-1252")
    assert (result["rows"][0]["designation"], result["warnings"]) == ("Pièce", [])
    assert "encoding" in faults(preview("Name,Rm\nx,1", 422, encoding="rot13"))


@pytest.mark.parametrize(
    "header",
    ["Grade,Rm,Re", "name,UTS (MPa),Rp0,2", 'Material,Sut,"Rp0,2 [N/mm²]"', "Name,Tensile strength in MPa,Sy/MPa"],
)
def test_columns_go_by_their_usual_names(preview, header):
    (row,) = preview(f"{header}\n1.0051,600,400")["rows"]
    assert (row["designation"], row["ultimate_strength"], row["yield_strength"]) == ("1.0051", 600, 400)


def test_a_unit_in_the_cell_wins_over_the_heading(preview):
    rows = preview("Name,Rm [ksi]\nA,100\nB,0.6 GPa")["rows"]
    assert [row["ultimate_strength"] for row in rows] == approx([689.4757, 600])


def test_a_material_number_stays_text(preview):
    assert preview("Name;Rm;Aliases\n1.0090;600,5;11500.10")["rows"][0]["designation"] == "1.0090"
    assert preview(as_xlsx([["Name", "Rm"], [11500.1, 550]]))["unchanged"] == 1
    assert "as text" in faults(preview(as_xlsx([["Name", "Rm"], [1.0090, 600]]), 422))["A2"]


@pytest.mark.parametrize("content", ["Name;Rm\nA;1,080", 'Name,Rm\nA,"1,080"', "Name\tRm\nA\t1.080"])
def test_a_number_that_reads_two_ways_needs_the_parameter(preview, content):
    assert "decimal" in faults(preview(content, 422))["B2"]
    assert {preview(content, decimal=mark)["rows"][0]["ultimate_strength"] for mark in ("point", "comma")} == {
        1.08,
        1080,
    }


def test_unused_columns_are_reported_and_misspelt_ones_refused(preview):
    assert "Price" in preview("Name,Rm,Price\nA,600,3")["warnings"][0]["message"]
    misspelt = "Name,Rm,Yeild strenght [MPa]\nA,600,400"
    assert "yield strength" in faults(preview(misspelt, 422))["column C"]
    assert preview(misspelt, ignore="Yeild strenght")["created"] == 1
    assert "column C" in faults(preview("Name,Rm,UTS\nA,600,600", 422))
    assert "column B" in faults(preview("Name,Rm [kN]\nA,600", 422))


def test_every_bad_cell_is_listed_and_nothing_is_saved(site):
    content = "Title\nName,Rm,Re,Family\nGood,600,400,Steel\nA,abc,9000,stel\nB,400,500,\n"
    content += "Good,610,,\n1.7225,600,,\nC45,600,,\nD,612,5,355,5\n"
    assert set(faults(send(site.engineer, content, 422))) == {
        "B4",
        "C4",
        "D4",
        "C5",
        "A6",
        "A7",
        "row 8",
        "row 9",
        "D9",
    }
    site.reader.get("/materials/Good", 404)


def test_an_import_makes_audited_revisions_and_a_dry_run_does_not(site):
    content = (
        "Name,Condition,Re,Rm,Reference diameter\nC45,Quenched and tempered,480,,none\nAISI 1040,,350,520,\nNew,,,500,"
    )
    dry = send(site.engineer, content, dry_run="true")
    assert [row["action"] for row in dry["rows"]] == ["updated", "unchanged", "created"]
    assert [change["path"] for change in dry["rows"][0]["changes"]] == ["yield_strength", "reference_diameter"]
    assert site.entries(actor="engineer") == []
    done = site.engineer.post(
        "/materials/import", data={"file": (io.BytesIO(content.encode()), "x.csv"), "reason": "Certificates"}
    )
    assert done == dry | {"dry_run": False}
    assert site.reader.get("/materials/C45/revisions/2")["reason"] == "Certificates"
    assert [entry["action"] for entry in site.entries(actor="engineer")] == [
        "material.create",
        "material.revise",
        "material.import",
    ]
    assert site.qa.post("/audit/verify")["intact"]


@pytest.mark.parametrize("format_", ["csv", "xlsx", "json"])
def test_importing_an_export_changes_nothing(site, format_):
    odd = {
        "designation": "=1+1",
        "condition": "'-x",
        "standard": "none",
        "notes": '@a,\n"b"; _x0041_',
        "source": "+1",
        "aliases": ["1.10", "-7"],
    }
    site.engineer.post("/materials", odd | {"ultimate_strength": "77.7 ksi"}, 201)
    export = site.reader.request("GET", f"/materials/export?format={format_}").data
    result = send(site.engineer, export)
    assert (result["created"], result["updated"], result["unchanged"], result["warnings"]) == (0, 0, 305, [])
    site.engineer.patch("/materials/C45", {"yield_strength": 400, "reason": "Tests"}, etag=1)
    assert "revision 2" in send(site.engineer, export, 422)["errors"][0]["message"]


def test_text_stays_text_in_a_spreadsheet(site):
    site.engineer.post("/materials", {"designation": "=SUM(1)", "source": "@x", "ultimate_strength": 500}, 201)
    (row,) = from_csv(site.reader.request("GET", "/materials/export?q=sum").data)
    assert (row["designation"], row["source"]) == ("'=SUM(1)", "'@x")
    cell = from_xlsx(site.reader.request("GET", "/materials/export?q=sum&format=xlsx").data)[1][2]
    assert (cell.value, cell.data_type) == ("=SUM(1)", "s")
    audit = from_csv(site.qa.request("GET", "/audit/export?format=csv").data)
    assert not any(text.startswith(tuple("=+-@")) for entry in audit for text in entry.values())


def test_limits_are_refused_clearly(preview, monkeypatch):
    assert "50,000" in preview("Name,Rm\n" + "A,600\n" * (import_rows.MAX_ROWS + 1), 413)["detail"]
    workbook, far = as_xlsx([["Name", "Rm"], ["A", 600]]), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(far, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b'r="B2"', b'r="XFD1048576"'))
    assert "16,384 columns" in preview(far.getvalue(), 413)["detail"]
    monkeypatch.setattr(packages, "MAX_UNPACKED", 1000)
    assert "unpacks" in preview(workbook, 413)["detail"]


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"Name,Rm\n",
        b"a,b\n1,2",
        b"PK\x03\x04junk",
        b"\xd0\xcf\x11\xe0",
        b'Name,Rm\n"A,1\nB,2',
        b"Name,Rm\nA\0,600",
    ],
)
def test_an_unreadable_file_is_refused(preview, content):
    assert "file" in faults(preview(content, 422))


FILES = [WAYS[way](MATERIALS) for way in ("utf-16 tabs", "all quoted", "decimal commas", "a row of units", "workbook")]


@settings(max_examples=300)
@given(
    st.sampled_from(FILES),
    st.lists(
        st.tuples(
            st.floats(0, 1), st.integers(0, 20), st.binary(max_size=4) | st.sampled_from([b'"', b"\n", b",", b";"])
        ),
        max_size=4,
    ),
)
def test_a_damaged_file_never_crashes_the_reader(api, content, edits):
    for where, removed, inserted in edits:
        at = int(where * len(content))
        content = content[:at] + inserted + content[at + removed :]
    response = Caller(api.app, token_of("engineer")).request("POST", "/materials/import?dry_run=true", data=content)
    assert response.status_code in (200, 400, 413, 422)


@pytest.mark.parametrize(
    "name", ["蹈沽古雇蹈沽".encode("gbk"), "セゴウェ".encode("cp932"), "Nüsä Leçrö".encode() + b"\xe9"]
)
def test_an_encoding_that_cannot_be_told_is_asked_for(preview, name):
    assert "Line 2" in faults(preview(b"Name,Rm\n" + name + b",600", 422))["encoding"]


def test_a_row_of_totals_is_not_a_material(preview):
    assert "totals" in faults(preview("Name,Rm\nA,600\nB,500\nTotal,1100", 422))["row 4"]
