"""An assumption in the words of one case."""

from typing import Literal

import numpy as np

from service.calculations.assumptions.readings import Reading, hot_ratio, other_mode
from service.calculations.part.material import display_name
from service.calculations.part.slips import unused_demands
from service.calculations.part.stock import LARGE_PART
from service.mechanics.strengths import LOWEST_YIELD_RATIOS

Wording = dict[Literal["field", "assumed", "otherwise"], str]


def weakest(reading: Reading) -> Wording:
    record, weakest = reading.data["material"], reading.data.get("otherwise", {}).get("weakest_condition")
    assumed = f"The material is “{display_name(record)}”, though the name says no condition."
    if weakest:
        return {"assumed": assumed, "otherwise": f"It is {display_name(weakest)}."}
    return {"assumed": assumed, "otherwise": "It is in a soft condition, with half the strengths."}


def stock(reading: Reading) -> Wording:
    has_size = reading.case.has("section") or reading.case.has("heat_treatment_diameter")
    return {"otherwise": "They fall with its size." if has_size else f"They fall to those at {LARGE_PART} mm."}


def hot(reading: Reading) -> Wording:
    ratio = hot_ratio(reading)
    return {} if np.isnan(ratio) else {"otherwise": f"They are {ratio:.3g} of that, at its temperature."}


def ductile(reading: Reading) -> Wording:
    ratio = reading.material.by_family(LOWEST_YIELD_RATIOS)
    return {"otherwise": f"It yields at {ratio:g} of its ultimate strength, the family's lowest in the catalog."}


def demand(reading: Reading) -> Wording:
    field = unused_demands(reading.case)[0]
    name = field.partition(".")[0].replace("_", " ")
    return {"field": field, "assumed": f"The case's {name}, which this calculation cannot use, does not matter."}


def mode(reading: Reading) -> Wording:
    return {"otherwise": "They are from torsion."} if other_mode(reading) == "torsion" else {}


def net_factor(reading: Reading) -> Wording:
    return {"field": "factors.reduction"} if reading.case.has("factors.reduction") else {}
