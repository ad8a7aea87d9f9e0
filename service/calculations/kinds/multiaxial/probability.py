"""Random amplitudes (Kolenda, section 3): the probability of infinite life, and both relative margins."""

import math
from dataclasses import fields
from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.kind import Example, Kind, Result
from service.calculations.kinds.multiaxial.components import ComponentsSchema, Limits
from service.calculations.part.loading import refuse_loading
from service.calculations.part.slips import doubt_slight_load
from service.calculations.schemas import LARGEST_STRESS, schema_of, stress
from service.calculations.sheet import Sheet
from service.calculations.summary import Grid, Headline, Summary, word
from service.mechanics import multiaxial
from service.mechanics.arrays import ONE, Floats
from service.mechanics.distributions import DISTRIBUTIONS, Distribution
from service.mechanics.multiaxial import COMPONENTS
from service.values import replies as r
from service.values import units
from service.values.documents import Document, without
from service.values.fields import Choice, Either, Integer, Load, Nested, Number, Schema
from service.values.notation import factor, number
from service.values.shapes import Snapshot

DEFAULT_SAMPLES = 200_000


def _positive(title: str, about: str) -> Load:
    return Load(units.STRESS, 0.001, LARGEST_STRESS, title, about)


class DistributionSchema(Schema):
    distribution = Choice(DISTRIBUTIONS, "Distribution", required=True)
    scale = _positive("Scale", "For rayleigh and weibull.")
    shape = Number(0.2, 100, "Shape", "For weibull.")
    mean = stress("Mean", "For normal and lognormal.", signed=False)
    deviation = _positive("Deviation", "For normal and lognormal.")


class ProbabilitySchema(ComponentsSchema):
    method = Choice(("kolenda",), "Method")
    amplitudes = Nested(
        schema_of(
            "RandomAmplitudes", {name: Either(stress(f"Amplitude {name}"), DistributionSchema) for name in COMPONENTS}
        ),
        required=True,
    )
    j = Number(0, 10, "j", "How many deviations the margin must clear. 1 unless stated.")
    samples = Integer(1000, 2_000_000, "Samples", "Stating it asks for sampling even where there is a closed form.")
    seed = Integer(0, 2**32 - 1, "Seed", "0 unless stated.")


class _Estimate(NamedTuple):
    """The probability, and the mean and deviation of u = 1/f and of u²."""

    probability: float
    moments: tuple[tuple[float, float], tuple[float, float]]
    samples: int | None


def _distribution(sheet: Sheet, name: str, stated: Document) -> Distribution:
    kind, path, given = stated["distribution"], f"amplitudes.{name}", without(stated, "distribution")
    wanted = [field.name for field in fields(DISTRIBUTIONS[kind])]
    for key in sorted(given.keys() ^ set(wanted)):
        sheet.refuse(f"{path}.{key}", f"A {kind} distribution takes exactly: {', '.join(wanted)}.")
    sheet.refuse(f"{path}.mean", "Must be at least 0.001 MPa.", kind == "lognormal" and given["mean"] < 0.001)
    for key in wanted:
        sheet.given(f"Amplitude {name}, {kind}: {key}", f"{key}_{name}", given[key], "" if key == "shape" else "MPa")
    return DISTRIBUTIONS[kind](**{key: float(value) for key, value in given.items()})


def _closed_form(sheet: Sheet, case: Case, name: str, random: Distribution, matrix: Floats) -> _Estimate:
    sheet.begin("Closed form")
    limit = float(matrix.diagonal()[COMPONENTS.index(name)] ** -0.5)
    turned = case.has("angle")
    sheet.step(
        "Limit along the stress",
        "F",
        limit,
        "MPa",
        None if turned else f"F_{name}",
        "Kolenda, eq. 29" if turned else None,
    )
    first, second, fourth = (
        sheet.step(
            f"Moment {order} of the amplitude",
            f"η_{order}",
            random.moment(order),
            unit,
            source=f"With k = {order}: {random.moment_formula}",
        )
        / limit**order
        for order, unit in ((1, "MPa"), (2, "MPa²"), (4, "MPa⁴"))
    )
    sheet.step(
        "Probability of infinite life", "P", random.below(limit), source=f"Kolenda, eq. 9: {random.below_formula}"
    )
    moments = (first, math.sqrt(max(0, second - first**2))), (second, math.sqrt(max(0, fourth - second**2)))
    return _Estimate(random.below(limit), moments, None)


def _sampled(sheet: Sheet, case: Case, stated: Document, random: dict[str, Distribution], matrix: Floats) -> _Estimate:
    sheet.begin("Sampling")
    count = int(sheet.setting("Samples", "N", case.get("samples"), DEFAULT_SAMPLES))
    seed = int(sheet.setting("Seed", "seed", case.get("seed"), 0))
    present = [index for index, name in enumerate(COMPONENTS) if name in stated]

    def draw() -> Floats:
        generator, draws = np.random.RandomState(seed), np.empty((len(present), count))
        for row, name in enumerate(COMPONENTS[index] for index in present):
            draws[row] = random[name].draw(generator, count) if name in random else abs(stated[name])
        return draws

    draws = case.remember("draws", draw)
    usage = multiaxial.random_phase_utilisation(matrix[np.ix_(present, present)], draws)
    probability = float(np.mean(usage <= 1))
    source = 'The share of independent draws with f ≥ 1 by Kolenda\'s eq. 17, with every sign "+"'
    sheet.step("Probability of infinite life", "P", probability, source=source)
    message = f"No draw failed. That shows only that failure is rarer than about 3 in {count:,}, at 95 % confidence."
    sheet.warn("no_failure_drawn", message, probability == 1)
    return _Estimate(probability, ((usage.mean(), usage.std()), ((usage**2).mean(), (usage**2).std())), count)


_MARGINS = (
    ("relative_margin", "μ", "1 − η_1 / F", "√(max(0, η_2 − η_1²)) / F", "eqs. 7 and 8"),
    ("relative_quadratic_margin", "μ2", "1 − η_2 / F²", "√(max(0, η_4 − η_2²)) / F²", "eqs. 30, 31 and 42"),
)


def _tidy(margin: float) -> float:
    """Rounding must not put a limiting state, whose margin is 0, on the failing side."""
    return 0.0 if abs(margin) < 1e-12 else margin


def _criteria(sheet: Sheet, estimate: _Estimate, j: float) -> Document:
    result, closed = {}, estimate.samples is None
    for (key, letter, mean_text, deviation_text, equations), (usage, spread) in zip(
        _MARGINS, estimate.moments, strict=True
    ):
        name, source = key.replace("_", " ").capitalize(), None if closed else "Over the draws"
        mean = sheet.step(f"{name}, mean", f"E_{letter}", _tidy(1 - usage), "", mean_text if closed else None, source)
        sheet.step(f"{name}, deviation", f"s_{letter}", spread, "", deviation_text if closed else None, source)
        formula = f"E_{letter} − j · s_{letter}"
        criterion = sheet.step(
            f"{name}, criterion", f"C_{letter}", _tidy(mean - j * spread), "", formula, f"Kolenda, {equations}"
        )
        result[key] = {
            "mean": mean,
            "deviation": spread,
            "criterion": criterion,
            "mean_passes": mean >= 0,
            "passes": criterion >= 0,
        }
    return result


def probability(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    stated = {name: value for name, value in case.get("amplitudes").items() if value}
    message = 'Give at least one amplitude as a distribution, such as {"distribution": "rayleigh", "scale": 100}.'
    sheet.refuse("amplitudes", message, not any(isinstance(value, dict) for value in stated.values()))
    refuse_loading(sheet, case, "amplitudes")
    limits = Limits(sheet, case, data, list(stated))
    sheet.warn("yield_not_checked", "Yield is not checked under random amplitudes.")
    sheet.begin("Stresses")
    random = {name: _distribution(sheet, name, value) for name, value in stated.items() if isinstance(value, dict)}
    for name in (name for name in stated if name not in random):
        sheet.given(f"Amplitude {name}", f"σ_{name}", stated[name], "MPa")
    matrix, error = multiaxial.criterion_matrix(limits.values, limits.angle), None
    if len(stated) == 1 and not case.has("samples"):
        estimate = _closed_form(sheet, case, *next(iter(random.items())), matrix)
    else:
        estimate = _sampled(sheet, case, stated, random, matrix)
        error = math.sqrt(estimate.probability * (1 - estimate.probability) / (estimate.samples or 1))
        sheet.step("Standard error of the probability", "s_P", error, "", "√(P · (1 − P) / N)")
    doubt_slight_load(sheet, case, ONE / estimate.moments[0][0])
    sheet.begin("Criteria")
    j = float(sheet.setting("Deviations to clear", "j", case.get("j"), 1))
    criteria = _criteria(sheet, estimate, j)
    passes, risk = all(margin["passes"] for margin in criteria.values()), 1 - estimate.probability
    message = (
        f"Kolenda's criteria are met, yet the amplitude exceeds the limit with a probability of {100 * risk:.2g} %."
    )
    sheet.warn("failure_possible", message, passes and risk > 0.01)
    return {
        "method": case.get("method", "kolenda"),
        "probability": estimate.probability,
        "standard_error": error,
        "samples": estimate.samples,
        "j": j,
        **criteria,
        "passes": passes,
    }


Margin = r.reply(
    "RandomMargin",
    mean=r.number(),
    deviation=r.number(),
    criterion=r.number("The mean less j deviations."),
    mean_passes=r.flag("Whether the mean is at least 0."),
    passes=r.flag("Whether the criterion is at least 0."),
)


def _summary(result: Document, us: bool) -> Summary:
    rows = [
        [
            name.replace("_", " ").capitalize(),
            *(number(result[name][key], 3) for key in ("mean", "deviation", "criterion")),
            word(result[name]),
        ]
        for name in ("relative_margin", "relative_quadratic_margin")
    ]
    percent = 100 * result["probability"]
    how = (
        f"From {number(result['samples'])} draws; standard error {number(100 * result['standard_error'], 2)} %."
        if result["samples"]
        else ""
    )
    grid = Grid(
        f"Kolenda's criteria, with j = {number(result['j'])}",
        ["Margin", "Mean", "Deviation", "Criterion", "Verdict"],
        rows,
        (1, 2, 3),
    )
    value = "over 99.9999\u00a0%" if percent > 99.9999 and not result["samples"] else f"{factor(percent, 100)}\u00a0%"
    return Summary(
        "Probability of infinite life",
        value,
        result["passes"],
        f"The verdict is by Kolenda's criteria, below. {how}",
        grids=[grid],
    )


_EXAMPLES = (
    Example(
        "probability",
        "A Rayleigh amplitude well within its limit",
        {"amplitudes": {"x": {"distribution": "rayleigh", "scale": 60}}, "limits": {"x": 200}},
    ),
    Example(
        "kolenda",
        "A Rayleigh amplitude at its limiting state",
        {"amplitudes": {"x": {"distribution": "rayleigh", "scale": 100}}, "limits": {"x": 200}},
        "Kolenda, Example, eq. 35",
    ),
)


def _draws(values: Document) -> int:
    """At most. One amplitude alone has a closed form."""
    return int(values.get("samples", DEFAULT_SAMPLES if len(values.get("amplitudes", ())) > 1 else 0))


KIND = Kind(
    name="probability",
    title="Probability",
    summary="The probability of infinite life under random amplitudes.",
    schema=ProbabilitySchema(),
    reply=r.reply(
        "ProbabilityResult",
        Result,
        method=r.text(),
        probability=r.number("Of infinite life."),
        j=r.number(),
        standard_error=r.number("Null for a closed form.", null=True),
        samples=r.integer(null=True),
        relative_margin=r.nested(Margin),
        relative_quadratic_margin=r.nested(Margin),
        passes=r.flag("By both criteria."),
    ),
    work=probability,
    headline=Headline(("probability",), "Probability of infinite life"),
    sum_up=_summary,
    points=_draws,
    examples=_EXAMPLES,
)
