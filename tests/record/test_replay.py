"""A replay by later software differs only where a stored figure or verdict has changed."""

import dataclasses

import pytest

from service.analyses.replaying import differences
from service.calculations.kind import Kind
from service.calculations.kinds import KINDS
from service.values.documents import without
from tests.support import case

C45 = case(material="C45")


def test_replay_lists_what_new_software_calculates_differently(site, monkeypatch):
    site.engineer.save(C45)
    kind = KINDS["safety-factor"]

    def changed_by(factor):
        work = lambda *arguments: kind.work(*arguments) | {"safety_factor": 3.5 * factor}  # noqa: E731
        monkeypatch.setitem(KINDS, kind.name, dataclasses.replace(kind, work=work))
        return site.reader.post("/analyses/1/versions/1/replay")

    assert changed_by(1 + 1e-13)["matches"]
    assert changed_by(2)["changes"] == [{"path": "result.safety_factor", "from": 3.5, "to": 7}]


@pytest.fixture
def replayed_by(site, monkeypatch):
    """The replay of a saved check, by software that changes each result so."""
    site.engineer.save(C45)
    calculate = Kind.calculate

    def replay(change):
        monkeypatch.setattr(Kind, "calculate", lambda *arguments: change(calculate(*arguments)))
        return site.reader.post("/analyses/1/versions/1/replay")

    return replay


def test_another_best_material_is_a_difference():
    assert differences({"best": "C45"}, {"best": "C60"}) == [{"path": "result.best", "from": "C45", "to": "C60"}]


def with_step(result, symbol, **changed):
    return result | {"steps": [step | changed if step["symbol"] == symbol else step for step in result["steps"]]}


@pytest.mark.parametrize(
    "change",
    [
        lambda result: result | {"margin": 2.5},
        lambda result: result | {"modes": result["modes"] | {"shear": {"mean": 1}}},
        lambda result: result | {"steps": [*result["steps"], result["steps"][0] | {"symbol": "x"}]},
        lambda result: result | {"steps": result["steps"][1:]},
        lambda result: with_step(result, "S_u", name="Tensile strength", source="Elsewhere"),
        lambda result: result | {"warnings": [*result["warnings"], {"code": "new", "message": "New."}]},
        lambda result: result | {"warnings": []},
    ],
)
def test_another_field_step_warning_or_wording_is_no_difference(replayed_by, change):
    assert replayed_by(change)["matches"]


@pytest.mark.parametrize(
    ("change", "path", "before", "after"),
    [
        (lambda result: result | {"passes": False}, "passes", True, False),
        (lambda result: result | {"governing": "yield"}, "governing", "fatigue", "yield"),
        (lambda result: result | {"safety_factor": None}, "safety_factor", 3.5, None),
        (lambda result: without(result, "safety_factor"), "safety_factor", 3.5, None),
        (lambda result: with_step(result, "S_u", value=701.0), "steps.S_u", 700, 701),
    ],
)
def test_a_changed_figure_or_verdict_is_one(replayed_by, change, path, before, after):
    replay = replayed_by(change)
    assert (replay["matches"], replay["changes"]) == (False, [{"path": f"result.{path}", "from": before, "to": after}])
