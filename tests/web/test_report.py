import io

from pypdf import PdfReader

from service.calculations.kind import Kind
from service.calculations.kinds import KINDS
from tests.support import case

TITLE = "Hřídel Ψ-σ вал #panic() *b* $x$ <a> \\ ]"


def report(site, analysis_id=1, version=1):
    response = site.reader.request("GET", f"/analyses/{analysis_id}/versions/{version}/report.pdf")
    assert response.mimetype == "application/pdf", response.text
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.data)).pages).split())


def test_the_report_shows_what_was_stored(site, monkeypatch):
    saved = site.approved(case(material="C45"), title=TITLE, part_number="SH-1")
    site.engineer.patch(
        "/materials/C45", {"bending": {"endurance_limit": 111}, "source": "Other", "reason": "x"}, etag=1
    )
    monkeypatch.setattr(Kind, "calculate", None)
    text = report(site)
    for expected in (
        TITLE, "SH-1", "APPROVED", "3.50", "350 MPa", "Two public tables", "eq. 3-11-2", "The surface is polished",
        "has been revised since", "qa, ", "engineer, ", saved["audit"]["hash"],
        f"Audit entry {saved['audit']['sequence']}",
    ):  # fmt: skip
        assert expected in text
    assert "111 MPa" not in text


def test_every_kind_has_a_report_and_a_draft_is_marked(site):
    for number, kind in enumerate(KINDS.values(), 1):
        site.engineer.save(kind.example, kind.name)
        assert "This is a draft" in report(site, number)


def test_the_report_says_so_where_it_has_no_font_for_a_character(site):
    for title in (TITLE, "Shaft \U00016fe4\U00018b00\U00030000\U0002ebe0"):  # Khitan, and ideographs of 2020
        site.engineer.save(title=title)
    assert ["no font" in report(site, number) for number in (1, 2)] == [False, True]
