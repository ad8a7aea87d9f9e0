"""Parts that leave nothing unsaid, and how each assumption's other reading is stated by hand."""

from hypothesis import strategies as st

from service.mechanics.factors import DEFAULT_SIZE_MODEL, SIZE_MODELS, size
from service.values.documents import with_path
from tests.calculations.strategies import SEVEN_METHODS, figures, notches

ALL_METHODS = [*SEVEN_METHODS, "din743"]
TEMPERED = ["C45, quenched and tempered", "42CrMo4, quenched and tempered", "34CrNiMo6, quenched and tempered"]


def by_method(case, method):
    """With what DIN 743 needs besides."""
    if method != "din743":
        return case | {"method": method}
    return case | {"method": method, "roughness": 6.3, "heat_treatment_diameter_ratio": 1.25}


def cycle(means, amplitudes):
    return st.fixed_dictionaries({"mean": figures(*means), "amplitude": figures(*amplitudes)})


stresses = st.fixed_dictionaries(
    {"bending": cycle((-150, 150), (5, 120))},
    optional={"torsion": cycle((0, 100), (0, 50)), "axial": cycle((-80, 80), (0, 40))},
)
shafts = st.fixed_dictionaries(
    {
        "material": st.sampled_from([*TEMPERED, "S355J0", "E335"]),
        "section": st.fixed_dictionaries({"shape": st.just("round"), "diameter": figures(8, 100)}),
        "stresses": stresses,
        "surface_finish": st.sampled_from(["ground", "machined", "hot_rolled"]),
        "survival_percent": figures(50, 99),
        "rotating": st.booleans(),
        "options": st.fixed_dictionaries({"lower_for_size": st.booleans(), "both_fibres": st.booleans()}),
    },
    optional={"notch": notches},
)


def _hot(case):
    return with_path(case, "factors.hot_strength", 1 - 0.002 * (case["temperature"] - 20))


def _normalized(case):
    """C45's weaker condition, in the steel group that DIN 743 needs."""
    return case | {"material": {"id": "C45+N", "steel_group": "quenched_and_tempered"}}


OTHER_READINGS = {
    "surface": lambda case: case | {"surface_finish": "hot_rolled"},
    "size": lambda case: with_path(case, "factors.size", float(size(100.0, SIZE_MODELS[DEFAULT_SIZE_MODEL]))),
    "rotating": lambda case: case | {"rotating": True},
    "fibre": lambda case: with_path(case, "options.both_fibres", True),
    "condition": _normalized,
    "stock_size": lambda case: with_path(case, "options.lower_for_size", True),
    "hot_strength": _hot,
    "survival": lambda case: case | {"survival_percent": 99},
    "notch_on_mean": lambda case: with_path(case, "options.notch_on_mean", True),
    "notch_past_yield": lambda case: with_path(case, "options.notch_on_mean", True),
    "overload_case": lambda case: with_path(case, "options.overload_case", 1),
    "life_line": lambda case: with_path(case, "options.life_line", "local"),
    "hot_fatigue": lambda case: with_path(case, "factors.temperature", 1 - 0.0014 * (case["temperature"] - 100)),
}
