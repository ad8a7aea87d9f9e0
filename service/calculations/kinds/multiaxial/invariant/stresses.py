"""The cycle of six components as the case states it, and as a notch or heat raises it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.multiaxial.kolenda import quadratic_form
from service.calculations.sheet import Sheet, Term
from service.mechanics import tensors
from service.mechanics.arrays import NEVER, VANISHING, ZERO, Floats, Mask, Value, anywhere, pick
from service.mechanics.multiaxial import COMPONENTS

NORMAL, SHEAR = COMPONENTS[:3], COMPONENTS[3:]
_TURN = 6.3
"""In radians, rounded up."""

Terms = dict[str, Term]
"""By component, without those that are zero."""
Factors = Mapping[str, Term]
"""By component, without those that nothing raises."""
Work = Callable[[tensors.Harmonic], Sequence[Floats]]


def _raised(terms: Terms, factors: Factors) -> Terms:
    return terms | {
        name: Term(factors[name].value * terms[name].value, f"({factors[name].text} · {terms[name].text})")
        for name in terms.keys() & factors.keys()
    }


def _six(terms: Terms) -> list[Value]:
    return [terms[name].value if name in terms else ZERO for name in COMPONENTS]


def _key(factors: Factors) -> tuple[tuple[str, bytes], ...]:
    return tuple((name, np.asarray(factor.value).tobytes()) for name, factor in factors.items())


class Stresses(NamedTuple):
    case: Case
    means: Terms
    amplitudes: Terms
    phases: Terms | None
    """None if the components are in phase."""
    made_by: tuple[object, ...] = ()
    """What tells these from the other variants of the case's stresses."""

    @property
    def loaded(self) -> list[str]:
        return [name for name in COMPONENTS if name in self.means or name in self.amplitudes]

    @property
    def is_uniaxial(self) -> bool:
        """Whether at most one normal stress alternates, so that Q is zero."""
        return len(self.amplitudes) < 2 and self.amplitudes.keys().isdisjoint(SHEAR)

    @property
    def has_unknown_signs(self) -> bool:
        return self.case.peek("in_phase") is False and len(self.amplitudes) > 1

    def raised(self, on_means: Factors, on_amplitudes: Factors) -> "Stresses":
        made_by = (*self.made_by, _key(on_means), _key(on_amplitudes))
        means, amplitudes = _raised(self.means, on_means), _raised(self.amplitudes, on_amplitudes)
        return self._replace(means=means, amplitudes=amplitudes, made_by=made_by)

    def with_every_sign(self) -> Iterator["Stresses"]:
        """Turning all the amplitudes round at once changes nothing, so the first keeps its sign."""
        for signs in product((1, -1), repeat=len(self.amplitudes) - 1):
            signed = {
                name: term if sign > 0 else Term(-term.value, f"(−{term.text})")
                for (name, term), sign in zip(self.amplitudes.items(), (1, *signs), strict=True)
            }
            yield self._replace(amplitudes=signed, made_by=(*self.made_by, signs))

    def measured(self, work: Work) -> Sequence[Floats]:
        """The costly part, which the other readings of a case share."""
        parts = [self.means, self.amplitudes, *([] if self.phases is None else [self.phases])]
        return self.case.remember((work, self.made_by), lambda: tensors.in_blocks(work, *map(_six, parts)))

    @property
    def measures(self) -> tensors.Measures:
        return tensors.Measures(*self.measured(tensors.measures))

    def amplitude(self, measures: tensors.Measures, weights: tuple[Term, Term]) -> Value:
        """σ_a, with the weights where Q is positive and where it is not. Few readings of a case change those."""
        values = [weight.value for weight in weights]

        def work() -> Value:
            weight = values[0] if np.array_equal(values[0], values[1]) else pick(measures.second > 0, *values)
            return tensors.invariant_amplitude(measures.first, measures.second, weight)

        if self.has_unknown_signs or any(map(np.ndim, values)):
            return work()
        return self.case.remember((self.made_by, *map(float, values)), work)

    def _times(self, name: str, function: str) -> str:
        return f"{self.amplitudes[name].text} · {function}({self._phase(name)})"

    def _phase(self, name: str) -> str:
        return self.phases[name].text if self.phases and name in self.phases else "0"

    @property
    def formula_of_p(self) -> str:
        normal = [name for name in NORMAL if name in self.amplitudes]
        if self.phases is None or len(normal) < 2:
            total = " + ".join(self.amplitudes[name].text for name in normal)
            return f"({total})²" if normal[1:] else f"{total}²" if normal else "0"
        return " + ".join(f"({' + '.join(self._times(name, of) for name in normal)})²" for of in ("cos", "sin"))

    @property
    def formula_of_q(self) -> str:
        texts, products = {name: term.text for name, term in self.amplitudes.items()}, []
        for one, other in combinations([name for name in NORMAL if name in texts], 2):
            shift = "" if self.phases is None else f" · cos({self._phase(one)} − {self._phase(other)})"
            products.append(f"{texts[one]} · {texts[other]}{shift}")
        squares = "".join(f" − {texts[name]}²" for name in SHEAR if name in texts)
        return " + ".join(products) + squares if products else squares.replace(" − ", "−", 1)

    def at_end(self, sign: int) -> tuple[Floats, str]:
        """For one case in phase: the tensor at an end of the cycle, and the formula of its von Mises stress."""
        texts = {}
        for name in self.loaded:
            both = [terms[name].text for terms in (self.means, self.amplitudes) if name in terms]
            is_negated = sign < 0 and name not in self.means
            joined = (" + " if sign > 0 else " − ").join(both)
            texts[name] = f"(−{joined})" if is_negated else f"({joined})" if both[1:] else joined
        tensor = np.array(_six(self.means)) + sign * np.array(_six(self.amplitudes))
        return tensor, f"√({quadratic_form(texts, '3 · ') or 0})"


def _given(sheet: Sheet, case: Case, field: str, title: str, symbol: str, unit: str) -> Terms:
    stated = case.get(field, {})
    present = case.remember(("present", field), lambda: [name for name in stated if anywhere(stated[name] != 0)])
    return {
        name: Term(sheet.given(f"{title}, {name}", f"{symbol}{name}", stated[name], unit), f"{symbol}{name}")
        for name in COMPONENTS
        if name in present
    }


def _felt(stresses: Stresses) -> tuple[dict[str, Mask], Mask]:
    """Where each amplitude, and where any mean, is more than the solver's rounding."""
    sizes = {name: np.abs(term.value) for name, term in stresses.amplitudes.items()}
    least = VANISHING * sum(sizes.values())
    has_mean: Mask = NEVER
    for term in stresses.means.values():
        has_mean = has_mean | (np.abs(term.value) > least)
    return {name: size > least for name, size in sizes.items()}, has_mean


def _signs_matter(alternating: dict[str, Mask], has_mean: Mask) -> Mask:
    """One normal and one shear amplitude give the same ellipse either way, unless there is a mean."""
    normal, shear = (sum(alternating[name] * 1 for name in some if name in alternating) for some in (NORMAL, SHEAR))
    return (normal > 1) | (shear > 1) | (has_mean & (normal + shear > 1))


def _doubt_phases(sheet: Sheet, stresses: Stresses, in_phase: bool | None) -> None:
    """Only the phase of a component that alternates says anything."""
    phases = stresses.case.peek("phases") or {}
    if in_phase and not phases:
        return
    alternating, has_mean = _felt(stresses)
    is_stated: Mask = NEVER
    largest: Value = ZERO
    for name in alternating.keys() & phases.keys():
        is_stated = is_stated | alternating[name]
        largest = np.maximum(largest, np.abs(phases[name]) * alternating[name])
    message = "Phases are in degrees, and none of these is over 2π. For radians, write such as '1.57 rad'."
    sheet.warn("implausible", message, (largest > 0) & (largest <= _TURN))
    if stresses.has_unknown_signs:
        message = "The worst signs were taken. With a mean, or three normal stresses, other phases can be worse still."
        sheet.warn("worst_signs", message, _signs_matter(alternating, has_mean))
    if in_phase is None:
        sheet.assume("phase", _signs_matter(alternating, has_mean) & np.logical_not(is_stated))


def read(sheet: Sheet, case: Case) -> Stresses:
    message = f"Give the amplitude or the mean of at least one of: {', '.join(COMPONENTS)}."
    sheet.refuse("amplitudes", message, not (case.peek("amplitudes") or case.peek("means")))
    in_phase = case.get("in_phase")
    message = "The phases are given, so leave this out. False takes the worst signs, for phases that are not known."
    sheet.refuse("in_phase", message, bool(case.peek("phases")) and in_phase is False and not case.is_trial)
    sheet.begin("Stresses")
    means = _given(sheet, case, "means", "Mean", "σ_m,", "MPa")
    amplitudes = _given(sheet, case, "amplitudes", "Amplitude", "σ_a,", "MPa")
    stresses = Stresses(case, means, amplitudes, _given(sheet, case, "phases", "Phase", "φ_", "°") or None)
    if not case.is_trial:
        _doubt_phases(sheet, stresses, in_phase)
    return stresses
