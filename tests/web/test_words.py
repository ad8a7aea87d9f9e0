"""What a person reads: no code names, sources by name, and US units throughout."""

import io
import re
from html import unescape
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

from service.calculations.kinds import EXAMPLES
from service.reports import prose, steps
from service.values import units
from service.values.notation import quantity
from tests.calculations.formulas import evaluate
from tests.calculations.test_published_cases import CASES
from tests.web.browser import Browser
from tests.web.test_pages import answer

CODE = re.compile(
    r"\b[a-z]{3,}_[a-z]{3,}\w*|\b(?:factors|options|material|section|notch|loads)\.[a-z]+|Headline|Chapter,|›|parameter"
)


def visible(html):
    return unescape(re.sub(r"<(pre|code)\b.*?</\1>|<[^>]*>", " ", html, flags=re.S))


def report(site, number, query=""):
    content = site.reader.request("GET", f"/analyses/{number}/versions/1/report.pdf{query}").data
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


@pytest.mark.parametrize("slug", EXAMPLES)
def test_no_page_or_report_has_a_code_name(site, slug):
    example, admin = EXAMPLES[slug], Browser(site, "admin")
    site.engineer.save(example.request, example.kind)
    site.engineer.post(
        "/analyses/1/versions", {"input": EXAMPLES["shaft"].request, "kind": "safety-factor"}, 201, etag=1
    )
    paths = (
        f"/calculator/{example.kind}?example={slug}",
        "/analyses/1/versions/1",
        "/analyses/1/diff",
        "/audit?subject=analysis/1",
    )
    for text in (*(visible(admin.open(path)) for path in paths), report(site, 1)):
        assert [text[found.start() - 40 : found.end() + 20] for found in CODE.finditer(text)] == []


def test_every_message_that_names_a_parameter_is_reworded():
    sources = (
        path.read_text() for path in (Path(__file__).parents[2] / "service").rglob("*.py") if path.name != "prose.py"
    )
    messages = [
        found for text in sources for found in re.findall(r'(?<!")"([^"\n]* the parameter [^"\n]*)"(?!")', text)
    ]
    assert len(messages) > 12
    assert [one for one in messages if "parameter" in prose.plain(one)] == []


@pytest.mark.parametrize(
    ("sealed", "shown"),
    [
        ("material.torsion.endurance_limit: It is low.", "Endurance limit, torsion: It is low."),
        ("Give factors.size.", "Give “Size factor”."),
        ("No column is called 'factors.size 25.4 mm'.", "No column is called 'factors.size 25.4 mm'."),
        ("From 25.4 to 50.8 mm, above 250 °C.", "From 1 to 2\u00a0in, above 482\u00a0°F."),
        ("Under 500 MPa and 100 N·m.", "Under 72.5\u00a0ksi and 885\u00a0lbf·in."),
    ],
)
def test_a_sentence_is_put_in_the_readers_words_and_units(sealed, shown):
    assert prose.plain(sealed, us=True) == shown


def test_converted_values_are_rounded_but_typed_ones_come_back():
    figures = [
        (490, "MPa"),
        (30, "mm"),
        (120, "N·m"),
        (1.1875 * 25.4, "mm"),
        (units.parse("12345 lbf", units.FORCE), "N"),
    ]
    assert [quantity(*one, us=True).split()[-2] for one in figures] == ["71.1", "1.181", "1062", "1.1875", "345"]


@pytest.mark.parametrize("unit", ["ft-lb", "ft-lbs", "ft lb", "lb-ft", "ft*lbf"])
def test_a_foot_pound_is_a_moment(unit):
    assert units.parse(f"100 {unit}", units.MOMENT) == pytest.approx(135.5818)


SCALES = {"mm": 2, "mm²": 4, "mm³": 8, "MPa": 3, "N": 12, "N·m": 24}
"""Another coherent system of units."""


def test_a_formula_is_worked_in_us_units_only_if_it_holds_in_any(api):
    requests = [(one["kind"], one["request"]) for one in CASES if "expect" in one]
    requests += [(one.kind, one.request) for one in EXAMPLES.values()]
    checked = 0
    for kind, request in requests:
        known = {}
        for step in api.calculate(request, kind)["steps"]:
            formula = step.get("formula", "")
            plain = formula.removeprefix("1000 · ") if step["unit"] in ("MPa", "N") else formula
            if " " in formula and step["value"] and steps.holds_in_any_units(plain, step, known):
                scaled = {
                    name: np.float64(one["value"] if one["value"] is not None else np.inf) * SCALES.get(one["unit"], 1)
                    for name, one in known.items()
                }
                assert evaluate(formula, scaled) == pytest.approx(step["value"] * SCALES.get(step["unit"], 1), 1e-5), (
                    step
                )
                checked += 1
            known[step["symbol"]] = step
    assert checked > 500


def test_the_catalog_a_size_and_the_report_are_in_us_units(site):
    engineer = Browser(site, "engineer")
    assert "75.4\u00a0ksi" in engineer.open("/materials/AISI 1040?units=us")
    assert (
        "MPa" in visible(engineer.open("/materials?q=AISI+1040&max_ultimate_strength=76")),
        ">75.4<" in engineer.page.text,
    ) == (False, True)
    # Hýča and Lauschmann's case 5.3 needs 26.8 mm, which is 1.056 in.
    engineer.open("/calculator/size?example=hyca-5-3")
    html = engineer.press("Calculate", series="")
    assert (answer(html)[:4], "Preferred size 1 1/16 in" in " ".join(visible(html).split())) == ("1.05", True)
    site.engineer.save(EXAMPLES["shaft"].request)
    text = report(site, 1, "?units=us")
    assert all(words in text for words in ("1.181 in (30 mm)", "79.8 ksi", "1062 lbf·in", "not to scale"))
    assert "ksi" not in report(site, 1)


@pytest.mark.parametrize("path", ["/materials?q=C45", "/materials/42CrMo4", "/materials/compare?id=42CrMo4"])
def test_headings_follow_each_readers_units_and_a_download_changes_nobodys(site, path):
    site.engineer.save()
    reader = Browser(site, "reader")
    for units_, unit, other in (("si", "MPa", "ksi"), ("us", "ksi", "MPa"), ("si", "MPa", "ksi")):
        reader.open(f"/factors?units={units_}")
        reader.client.get("/analyses/1/versions/1/report.pdf?units=us")
        text = visible(reader.open(path))
        assert (unit in text, other in text) == (True, False)
