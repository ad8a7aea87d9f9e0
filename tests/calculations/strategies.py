"""Cases that every nominal-stress method can calculate."""

from hypothesis import strategies as st

SEVEN_METHODS = ["goodman", "silovsky", "hyca", "konovodov", "gerber", "soderberg", "asme_elliptic"]
MODES = ["axial", "bending", "torsion"]


def figures(low, high):
    return st.integers(int(low * 100), int(high * 100)).map(lambda hundredths: hundredths / 100)


def cycles(scale=1):
    return st.fixed_dictionaries({"mean": figures(-150 * scale, 150 * scale), "amplitude": figures(scale, 150 * scale)})


materials = st.sampled_from(["11500.1", "AISI 1040", "42CrMo4", "AISI 4340 normalized", "AISI 303"])
stresses = st.dictionaries(st.sampled_from(MODES), cycles(), min_size=1)
loads = st.fixed_dictionaries({"bending": cycles(2)}, optional={"axial": cycles(200), "torsion": cycles(2)})
notches = st.sampled_from([
    {"shape": "shoulder", "outer_diameter_ratio": 1.2, "radius_ratio": 0.05},
    {"shape": "groove", "outer_diameter_ratio": 1.1, "radius_ratio": 0.1},
    {"shape": "keyseat"},
])  # fmt: skip
conditions = {
    "surface_finish": st.sampled_from(["polished", "ground", "machined", "forged"]),
    "survival_percent": figures(50, 99.99),
    "temperature": figures(-20, 500),
    "options": st.fixed_dictionaries(
        {},
        optional={
            "notch_on_mean": st.booleans(),
            "estimate_limits": st.booleans(),
            "size_model": st.sampled_from(["norton", "shigley", "hamrock_inch"]),
        },
    ),
}
sections = st.fixed_dictionaries({"shape": st.just("round"), "diameter": figures(5, 120)}) | st.fixed_dictionaries(
    {"shape": st.just("tube"), "diameter": figures(5, 120), "inner_diameter_ratio": figures(0.1, 0.8)}
)
stressed_parts = st.fixed_dictionaries({"material": materials, "stresses": stresses}, optional=conditions)
loaded_parts = st.fixed_dictionaries(
    {"material": materials, "section": sections, "loads": loads},
    optional=conditions | {"notch": notches, "rotating": st.booleans()},
)
parts = stressed_parts | loaded_parts


def scaled(case, factor):
    key = "loads" if "loads" in case else "stresses"
    return case | {
        key: {mode: {term: value * factor for term, value in cycle.items()} for mode, cycle in case[key].items()}
    }
