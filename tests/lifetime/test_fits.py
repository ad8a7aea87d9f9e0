"""Fits beyond the published cases: their statistics, their files, and their adoption as a material."""

import io
import json

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from service.calculations.kinds import EXAMPLES
from service.mechanics import fitting
from tests.support import STEEL, case, codes
from tests.web.browser import Browser
from tests.web.test_report import report

SPECIMENS, STAIRCASE = EXAMPLES["specimens"].request, EXAMPLES["staircase"].request
FAILURES = {"tests": [one for one in SPECIMENS["tests"] if one["amplitude"] > 350]}
TITLES = (
    "R,0.1", "Stress ratio: 0.1", "Mean stress = 100 MPa", "Kt = 2", "Stresses are ranges", "Tested at 300 °C",
    "Sm = 150 MPa", "Pulsating tension tests", "Notched specimens", "V-notch", "Shot-peened specimens",
)  # fmt: skip
ADOPT, IMPACT = "/analyses/1/versions/1/adopt", "/analyses/1/versions/1/adoption-impact"


def table(heading, row):
    return "\n".join([heading, *(row(one["amplitude"], one["cycles"], "runout" in one) for one in SPECIMENS["tests"])])


def sent(api, text, status=200, **case):
    data = {"file": (io.BytesIO(text.encode()), "tests.csv")} | ({"case": json.dumps(case)} if case else {})
    return api.post("/calculations/sn-fit", status=status, data=data)


def test_the_lower_life_holds_as_often_as_it_claims():
    chance, x, held = np.random.default_rng(1), np.log10(np.repeat([300, 350, 400, 450], 3)), 0
    true_quantile = 30 - 10 * 2.5 - 0.2 * stats.norm.ppf(0.9)
    for _ in range(600):
        line = fitting.least_squares(x, 30 - 10 * x + chance.normal(0, 0.2, len(x)))
        held += line.lower_life(2.5, 90, 95) <= true_quantile
    assert held / 600 == approx(0.95, abs=0.025)


def test_with_no_run_outs_the_likelihood_gives_the_line_and_bounds_of_least_squares(api):
    zones, likelihood = (
        api.calculate(FAILURES | {"amplitude": 400, "method": one}, "sn-fit")["line"] for one in ("zones", "likelihood")
    )
    assert (likelihood["slope"], likelihood["life"]["lower"]) == approx((zones["slope"], zones["life"]["lower"]))


def test_the_censored_line_is_the_maximum_that_a_plain_search_finds(api):
    x, y = (np.log10([one[name] for one in SPECIMENS["tests"]]) for name in ("amplitude", "cycles"))
    out = np.array(["runout" in one for one in SPECIMENS["tests"]])

    def cost(guess):
        lives = stats.norm(guess[0] - guess[1] * (x - 2.5), guess[2])
        return -np.where(out, lives.logsf(y), lives.logpdf(y)).sum()

    best = optimize.minimize(cost, [6, 10, 0.5], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-10}).x
    result = api.calculate(SPECIMENS | {"method": "likelihood"}, "sn-fit")
    assert (result["line"]["slope"], result["line"]["deviation"]) == approx(best[1:], rel=1e-5)
    assert "limit_ignored" in codes(result)


def test_a_staircase_of_rarer_run_outs_adds_half_a_step(api):
    """Run-outs at 0, 1, 2, 1 steps: a mean of 1 and a variance of 0.5."""
    levels = (-140, -120, 100, 120, 140, -160, -140, 120, -140)
    tests = [{"amplitude": abs(level), "runout": level > 0} for level in levels]
    limit = api.calculate({"method": "staircase", "tests": tests}, "sn-fit")["limit"]
    assert (limit["median"], limit["deviation"], limit["count"]) == approx((130, 1.62 * 20 * 0.529, 4))


def made(*rows):
    return {"tests": [{"amplitude": level, "cycles": abs(life), "runout": life < 0} for level, life in rows]}


@pytest.mark.parametrize(
    ("request_", "code"),
    [
        (FAILURES | {"amplitude": 500}, "extrapolated"),
        (SPECIMENS | {"survival_percent": 99}, "extrapolated"),
        (SPECIMENS, "scatter_uncertain"),
        (STAIRCASE, "few_tests"),
        (FAILURES, "no_limit"),
        (made((400, 1e5), (410, 9e4), (400, 3e5), (410, 2e5)), "slope_uncertain"),
        (made((400, 900), (300, 1e4), (200, 1e5)), "low_cycle"),
        (made((400, 1e4), (400, 1.1e4), (300, 1e6), (300, 1.1e6), (200, 2e6), (200, 2.1e6)), "not_linear"),
        (made((400, 1e4), (350, 1e5), (300, 1e7), (290, 1e7)), "implausible"),
    ],
)
def test_draws_the_warning(api, request_, code):
    assert code in codes(api.calculate(request_, "sn-fit"))


@pytest.mark.parametrize(
    "request_",
    [
        made((400, 1e6), (300, 1e5), (200, 1e4)),
        made((400, -1e7), (300, 1e5), (400, -1e7), (300, 1e5)),
        made((400, 1e5), (380, 1e5)) | {"method": "staircase"},
        made((300, -1e7), (320, 1e5), (300, -1e7), (330, 1e5), (310, 1e5)) | {"method": "staircase"},
    ],
)
def test_tests_that_give_nothing_are_refused(api, request_):
    assert list(api.refusal(request_, "sn-fit")) == ["tests"]


@pytest.mark.parametrize(
    "text",
    [
        table(
            "Specimen,Amplitude [MPa],Cycles,Outcome", lambda s, n, out: f"A1,{s},{n},{'run-out' if out else 'failed'}"
        ),
        table("Stress range (MPa);N;Fracture", lambda s, n, out: f"{2 * s};{n};{'FALSE' if out else 'TRUE'}"),
        table("Sa [ksi],2Nf,Runout", lambda s, n, out: f"{s / 6.894757293168},{2 * n},{'x' if out else ''}"),
        table("Amplitude [MPa],R,Cycles to failure", lambda s, n, out: f"{s},-1,{'>' * out}{n}"),
        table(
            "Polished; diameter 8 mm; R = -1\nAmplitude,N,Result", lambda s, n, out: f"{s},{n},{'RO' if out else 'F'}"
        ),
        table("Stress S [Mpa]\tCycles N [-]", lambda s, n, out: f"{s}\t{n}"),
    ],
)
def test_a_file_gives_the_same_fit(api, text):
    result = sent(api, text)
    assert (result["limit"]["median"], result["line"]["slope"], result["knee_cycles"]) == approx(
        (333.571, 9.8804, 950_207), 1e-5
    )
    assert ("runouts_inferred" in codes(result)) == text.startswith("Stress S")


@pytest.mark.parametrize(
    ("text", "field"),
    [
        ("Amplitude,Cycles,R\n400,1000,0.1\n", "C2"),
        ("R = 0\nAmplitude,Cycles\n400,1000\n", "row 1"),
        *((f"{title}\nStress,Cycles\n400,1000\n", "row 1") for title in TITLES),
        ("Smax [MPa],Cycles\n400,1000\n", "column A"),
        ("Amplitude,Cycles,Outcome\n400,1000,grip slipped\n", "C2"),
        ("Amplitude,Cycles,Failed\n400,1000,\n", "C2"),
        ("Amplitude,Cycles,Remark\n400,1000,\n300,2000000,run-out\n", "column C"),
        ("Amplitude,Cycles,Batch\n400,1000,A\n300,2000,B\n", "column C"),
        ("Amplitude,Cycles,Kt\n400,1000,2\n", "column C"),
        ("Amplitude [kN],Cycles\n40,1000\n", "column A"),
        ("Amplitude,Cycles\n400,many\n", "B2"),
    ],
)
def test_a_file_that_could_be_misread_is_refused_at_its_place(api, text, field):
    assert [one["field"] for one in sent(api, text, 422)["errors"]] == [field]


def test_a_fit_is_adopted_after_its_impact_and_a_report_leads_back_to_it(site):
    site.engineer.save(SPECIMENS, "sn-fit")
    stated = case(material="C45", stresses={"bending": {"mean": 0, "amplitude": 340}})
    site.engineer.save(stated)
    effects = site.reader.post(IMPACT, {"material": "C45"})
    assert [(one["passed"], one["passes"]) for one in effects["items"]] == [(True, False)]
    site.reader.post(ADOPT, {"material": "C45"}, 403, etag=1)
    site.engineer.post(ADOPT, {"material": "C45"}, 428)
    record = site.engineer.post(ADOPT, {"material": "C45"}, etag=effects["revision"])
    assert (record["bending"]["endurance_limit"], record["sn_slope"], record["endurance_cycles"]) == (
        333.57,
        9.8804,
        950_210,
    )
    origin = {"analysis_id": 1, "version": 1, "mode": "bending", "modes": ["bending"]}
    assert site.reader.get("/materials/C45")["fit"] == origin

    saved = site.engineer.save(stated | {"stresses": {"bending": {"mean": 0, "amplitude": 400}}}, "life")
    assert saved["result"]["life"] == approx(157_954, rel=1e-3)  # the fit's own median life at 400 MPa
    assert "the S-N fit of 40 tests in analysis 1, version 1" in report(site, 3)
    assert "709 000" in report(site, 1).replace("\u202f", " ")
    assert site.qa.post("/audit/verify")["intact"]

    assert "fit" in site.engineer.patch("/materials/C45", {"notes": "Bar", "reason": "A note"}, etag=2)
    assert "fit" not in site.engineer.patch("/materials/C45", {"sn_slope": 12, "reason": "Flatter"}, etag=3)


def test_a_line_with_no_limit_gives_no_steel_a_limit(site):
    site.engineer.save(FAILURES, "sn-fit")
    steel = {"designation": "Own steel", "family": "steel", "ultimate_strength": 700}
    site.engineer.post(ADOPT, {"new": steel}, 422)
    site.engineer.post(ADOPT, {"material": "42CrMo4+QT"}, 422, etag=1)  # whose stored limit these tests refute
    for body in ({"material": "C45"}, {"new": steel | {"family": "aluminium"}}):
        name = site.engineer.post(ADOPT, body, etag=1)["id"]
        request = case(material=name, stresses={"bending": {"mean": 0, "amplitude": 400}})
        assert site.reader.calculate(request, "life")["life"] == approx(157_954, rel=1e-3)


def test_only_a_sound_fit_is_adopted(site):
    site.engineer.save()
    site.engineer.post(ADOPT, {"material": "C45"}, 409, etag=1)
    site.engineer.save(STAIRCASE, "sn-fit")
    site.engineer.post("/analyses/2/versions/1/submit")
    site.qa.post("/analyses/2/versions/1/reject", {"comment": "Wrong batch"})
    site.engineer.post("/analyses/2/versions/1/adopt", {"material": "C45"}, 409, etag=1)


def stairs(runout_cycles, times=1):
    def test(one):
        cycles = {"cycles": runout_cycles / (1 if "runout" in one else 3)} if runout_cycles else {}
        return one | cycles | {"amplitude": times * one["amplitude"]}

    return STAIRCASE | {"tests": list(map(test, STAIRCASE["tests"]))}


@pytest.mark.parametrize(
    ("material", "stopped", "cycles"),
    [("2024-T4", 1e7, 1e7), ("2024-T4", None, "refused"), ("C45", 1e5, "refused"), ("C45", 1e7, None)],
)
def test_a_limit_holds_for_no_longer_than_its_run_outs_show(site, material, stopped, cycles):
    site.engineer.save(stairs(stopped, 0.5), "sn-fit")
    reply = site.engineer.post(ADOPT, {"material": material}, 422 if cycles == "refused" else 200, etag=1)
    assert reply.get("endurance_cycles", "refused") == cycles


def test_weak_tests_in_one_mode_lower_the_others(site):
    """An axial limit of 141 MPa, where 0.9 of half the ultimate strength was expected."""
    site.engineer.save(stairs(1e7, 0.5) | {"mode": "axial"}, "sn-fit")
    record = site.engineer.post(ADOPT, {"new": {"designation": "Own", "family": "steel", "ultimate_strength": 700}})
    assert record["bending"]["endurance_limit"] == approx(141 / 0.9, abs=0.01)


def longer_in_torsion():
    longer = [one | {"amplitude": 0.6 * one["amplitude"], "cycles": 5 * one["cycles"]} for one in SPECIMENS["tests"]]
    return {"tests": longer, "mode": "torsion"}


def adopt_as_c45(site, request):
    number = site.engineer.save(request, "sn-fit")["id"]
    revision = site.reader.get("/materials/C45")["revision"]
    return site.engineer.post(f"/analyses/{number}/versions/1/adopt", {"material": "C45"}, etag=revision)


def edit_c45(site, fields):
    revision = site.reader.get("/materials/C45")["revision"]
    site.engineer.patch("/materials/C45", fields | {"reason": "By hand"}, etag=revision)


def bending_life_of_c45(site):
    request = case(material="C45", stresses={"bending": {"mean": 0, "amplitude": 400}})
    return site.reader.calculate(request, "life")["life"]


def test_a_fit_in_a_second_mode_does_not_lengthen_the_firsts_life(site):
    for request in (SPECIMENS, longer_in_torsion(), longer_in_torsion()):
        adopt_as_c45(site, request)
    assert bending_life_of_c45(site) == approx(157_954, rel=1e-3)


@pytest.mark.parametrize(
    "edit",
    [
        {"torsion": {"endurance_limit": 190}},
        {"bending": {"endurance_limit": 330}},
        {"endurance_cycles": 900_000},
        {"sn_slope": 10},
    ],
)
def test_nor_does_it_after_a_figure_was_edited(site, edit):
    adopt_as_c45(site, SPECIMENS)
    adopt_as_c45(site, longer_in_torsion())
    edit_c45(site, edit)
    before = bending_life_of_c45(site)
    record = adopt_as_c45(site, longer_in_torsion())
    assert bending_life_of_c45(site) == approx(before)
    assert record["fit"]["modes"] == ["bending", "torsion"]


@pytest.mark.parametrize(
    ("edit", "limit"), [({"notes": "Bar"}, 282), ({"sn_slope": 10}, 282), ({"bending": {"endurance_limit": 320}}, 160)]
)
def test_only_a_limit_that_is_as_tested_is_spared_by_weak_tests_in_another_mode(site, edit, limit):
    """The staircase's median is 282 MPa. The last tests halve the limit in torsion."""
    adopt_as_c45(site, stairs(1e7))
    adopt_as_c45(site, stairs(1e7, 0.6) | {"mode": "torsion"})
    edit_c45(site, edit)
    record = adopt_as_c45(site, stairs(1e7, 0.3) | {"mode": "torsion"})
    assert record["bending"]["endurance_limit"] == approx(limit)


def test_a_higher_limit_alone_does_not_lift_a_tested_line(site):
    adopt_as_c45(site, SPECIMENS)
    record = adopt_as_c45(site, stairs(1e7, 1.3))
    assert (record["bending"]["endurance_limit"], "lives_not_used" in codes(record)) == (approx(1.3 * 282), True)
    assert bending_life_of_c45(site) == approx(157_954, rel=1e-3)


def test_nor_does_a_lower_limit_at_a_longer_life(site):
    site.engineer.save(FAILURES, "sn-fit")
    new = {"designation": "Own", "family": "aluminium", "ultimate_strength": 700}
    name = site.engineer.post(ADOPT, {"new": new})["id"]
    site.engineer.save(stairs(1e8), "sn-fit")
    site.engineer.post("/analyses/2/versions/1/adopt", {"material": name}, etag=1)
    request = case(material=name, stresses={"bending": {"mean": 0, "amplitude": 400}})
    assert site.reader.calculate(request, "life")["life"] == approx(157_954, rel=1e-3)


def test_a_metal_with_no_limit_takes_no_second_slope(site):
    site.engineer.save(FAILURES, "sn-fit")
    name = site.engineer.post(ADOPT, {"new": {"designation": "Own", "family": "aluminium", "ultimate_strength": 700}})[
        "id"
    ]
    flatter = [one | {"amplitude": 10 * one["amplitude"] ** 0.5} for one in FAILURES["tests"]]
    site.engineer.save({"tests": flatter, "mode": "torsion"}, "sn-fit")
    assert "of its own" in site.engineer.post("/analyses/2/versions/1/adopt", {"material": name}, 422, etag=1)["detail"]


@pytest.mark.parametrize(
    ("title", "mode"),
    [("Axial tests", "axial"), ("Unnotched specimens", "bending"), ("Hourglass R = 30 mm", "bending")],
)
def test_a_title_may_tell_of_plain_specimens(api, title, mode):
    text = table(f"{title}\nAmplitude [MPa],Cycles,Runout", lambda s, n, out: f"{s},{n},{out}")
    assert sent(api, text)["mode"] == mode


def test_what_a_file_left_open_is_saved_with_the_fit_and_told_at_its_adoption(site):
    engineer = Browser(site, "engineer")
    engineer.open("/calculator/sn-fit")
    engineer.press(
        "Calculate", file=(io.BytesIO(table("Stress,Cycles", lambda s, n, out: f"{s},{n}").encode()), "a.csv")
    )
    engineer.press("Save", title="Batch")
    assert codes(site.reader.post(IMPACT, {"material": "C45"})) >= {"taken_as_amplitude", "runouts_inferred"}


def test_a_calculation_with_no_material_leaves_the_next_its_other_readings(site):
    site.reader.calculate(SPECIMENS, "sn-fit")
    request = {"material": STEEL, "stresses": {"bending": {"mean": 0, "amplitude": 50}}}
    assumed = {one["code"]: one["reason"] for one in site.reader.calculate(request)["assumptions"]}
    assert (assumed["surface"], assumed["survival"]) == (None, None)
