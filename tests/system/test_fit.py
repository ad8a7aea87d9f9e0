"""In Chromium, a file of test results becomes a material, and that material a damage sum."""

from math import pi

from tests.lifetime.test_fits import table


def test_specimens_become_a_material_and_that_a_damage_sum(visit, tmp_path):
    text = table("Amplitude [MPa];Cycles;Outcome", lambda s, n, out: f"{s};{n};{'run-out' if out else 'failed'}")
    (file := tmp_path / "specimens.csv").write_text(text)
    user = visit()
    user.press("How long does it last?")
    user.press("S-N fit")
    user.page.set_input_files("#file", file)
    user.press("Calculate")
    assert user.text(".answer strong") == "333.6\u00a0MPa"
    user.save("Batch 7")

    user.follow("Adopt as a material")
    user.choose("Add a new one")
    user.fill(
        {
            "new.designation": "Works steel 7",
            "new.family": "steel",
            "new.ultimate_strength": "750",
            "new.yield_strength": "600",
        }
    )
    user.press("Show the impact")
    user.press("Add the material")
    user.follow("Calculate with it")
    user.press("How long does it last?")
    user.press("Damage")
    user.choose("A turning shaft")
    moment = 400 * pi * 8**3 / 32e3  # 400 MPa on a bar with no size effect, at which the median life is 157,954
    user.fill({"blocks.0.loads.bending.mean": f"{moment:.5f}", "blocks.0.hours": "1", "blocks.0.speed": "1000"})
    user.fill({"section.shape": "round", "section.diameter": "8", "surface_finish": "polished"})
    user.press("Calculate")
    assert user.text(".answer strong") == "0.38"
    user.save("Duty")
    assert "the S-N fit of 40 tests in analysis 1, version 1" in user.report()
    user.follow("See the fit and its specimens")
    assert "Batch 7" in user.text("h1")
