"""What a saved S-N fit gives a material. No tested mode is left stronger, or longer-lived, than its tests imply."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from service.calculations.part.estimates import estimates_for
from service.calculations.part.material import FERROUS
from service.calculations.schemas import PropertiesSchema
from service.errors import Invalid
from service.materials import records
from service.mechanics import sn
from service.mechanics.cycles import MODES
from service.values.documents import Document, get_path
from service.values.shapes import Caution, MaterialRecord, SealedVersion

_LONGEST_SOURCE = 1000
_TABLED_SCATTER = 0.08
"""The coefficient of variation behind the usual reliability factors (Shigley)."""

TestedLimits = dict[str, float]
"""Each mode in which a fit was ever adopted, and the limit that the last one left it with."""


class _Line(NamedTuple):
    limit: float
    cycles: float | None
    slope: float | None


def _rounded(value: float) -> float:
    return float(f"{value:.5g}")


def _refusal(message: str) -> Invalid:
    return Invalid.at("material", message)


def _with_a_limit(result: Document, is_ferrous: bool) -> _Line:
    """The median is stored, as a calculation lowers it for its own survival."""
    stopped = min((one["cycles"] for one in result["tests"] if one["runout"] and one["cycles"]), default=None)
    if is_ferrous and stopped and stopped < sn.KNEE_CYCLES:
        raise _refusal(f"Run-outs were stopped at {stopped:,.0f} cycles, too soon to show an endurance limit.")
    if line := result["line"]:
        return _Line(result["limit"]["median"], result["knee_cycles"], line["slope"])
    if not (is_ferrous or stopped):
        raise _refusal("This metal's limit holds only for the life of the run-outs. Give the tests their cycles.")
    return _Line(result["limit"]["median"], None if is_ferrous else stopped, None)


def _without_a_limit(result: Document, record: MaterialRecord) -> _Line:
    intercept, slope = result["line"]["intercept"], result["line"]["slope"]
    failures = [one for one in result["tests"] if not one["runout"]]
    if record["family"] not in FERROUS:
        cycles = max(one["cycles"] for one in failures)
        return _Line(10 ** ((intercept - math.log10(cycles)) / slope), cycles, slope)
    advice = "Test near the limit too, or store one below the failures first."
    if (limit := get_path(record, f"{result['mode']}.endurance_limit")) is None:
        raise _refusal(f"The tests give no endurance limit, and this steel or iron has none for their mode. {advice}")
    if limit > (lowest := min(one["amplitude"] for one in failures)):
        raise _refusal(f"The tests give no limit, and one failed at {lowest:.5g} MPa, below the stored one. {advice}")
    return _Line(limit, 10 ** min(intercept - slope * math.log10(limit), 99), slope)


def tested_limits(history: Iterable[Document]) -> TestedLimits:
    """From a material's revisions, the oldest first. An edit may take ``fit`` off the record, but undoes no test."""
    found = {}
    for revision in history:
        if fit := revision.get("fit"):
            found[fit["mode"]] = revision[fit["mode"]]["endurance_limit"]
    return found


def _on_the_tested_line(line: _Line, record: MaterialRecord, mode: str, tested: TestedLimits) -> _Line:
    """A limit alone does not lift the line of earlier tests: its knee is no later than where it meets that line."""
    limit, cycles, slope = (
        get_path(record, f"{mode}.endurance_limit"),
        record["endurance_cycles"],
        record.get("sn_slope"),
    )
    if line.slope or mode not in tested or not (limit and cycles and slope):
        return line
    if line.cycles is None and line.limit <= limit:
        return line
    return line._replace(cycles=min(line.cycles or math.inf, cycles * (limit / line.limit) ** slope))


def _beside_another_mode(line: _Line, record: MaterialRecord, mode: str, tested: TestedLimits) -> _Line:
    """One knee and slope serve all modes. The earlier knee and the flatter slope give the shorter life."""
    cycles, slope = record["endurance_cycles"], record.get("sn_slope")
    if tested.keys() <= {mode} or not (cycles and slope):
        return line
    if line.slope and record["family"] not in FERROUS and _rounded(line.slope) != slope:
        told = "This metal's line goes on past its knee, so no one slope is safe for the tests of two modes."
        raise _refusal(f"{told} Adopt this fit as a material of its own.")
    return line._replace(cycles=line.cycles and min(line.cycles, cycles), slope=line.slope and max(line.slope, slope))


def _other_limits(record: MaterialRecord, mode: str, limit: float, tested: TestedLimits) -> dict[str, float]:
    """Where the tests are weaker than the record, its other limits fall in proportion. Estimates follow bending's."""
    found = estimates_for(record)

    def before(one: str) -> float | None:
        figures = (get_path(found, f"{rule}.{one}.endurance_limit") for rule in ("stored", "chapter", "family"))
        return next(filter(None, figures), None)

    share = _rounded(limit) / (before(mode) or _rounded(limit))
    as_tested = [one for one in tested if get_path(record, f"{one}.endurance_limit") == tested[one]]
    spared = {mode, *as_tested}
    others = (
        one for one in MODES if one not in spared and (one == "bending" or found["stored"][one]["endurance_limit"])
    )
    return {one: share * old for one in others if share < 1 and (old := before(one))}


def _source(fit: SealedVersion, record: MaterialRecord, what: str) -> str:
    place = f"analysis {fit['analysis_id']}, version {fit['version']}"
    told = f"{what}: the S-N fit of {len(fit['result']['tests'])} tests in {place}."
    others = re.sub(rf"^{re.escape(what)}: the S-N fit [^.]*\.(?: Other figures: )?", "", record["source"] or "")
    return (f"{told} Other figures: {others}" if others else told)[:_LONGEST_SOURCE]


def _warnings(result: Document, is_lowered: bool, is_shared: bool) -> list[Caution]:
    limit, said = result["limit"] or {}, {}
    others = "fall in proportion" if is_lowered else "stay as they are stored, or are estimated"
    said["other_modes"] = (
        f"The tests were in one mode. The other modes' limits {others}. All share one slope and knee, "
        "so their finite lives follow these tests and may grow."
    )
    if not result["line"] and (lives := [one["cycles"] for one in result["tests"] if one["cycles"]]):
        said["lives_not_used"] = (
            f"The tests give no line, so their lives, from {min(lives):,.0f} cycles, were not used. "
            "The material's own line may give far longer ones."
        )
    if is_shared:
        said["line_shared"] = (
            "A fit in another mode is on record, so the earlier knee and the flatter slope of the two count."
        )
    if limit and not any(one["cycles"] for one in result["tests"] if one["runout"]):
        said["runouts_unknown"] = (
            "The run-outs have no cycles. They show a limit only if they lasted a million or more."
        )
    scatter = (
        limit["deviation"] / limit["median"] if "deviation" in limit else math.log(10) * limit.get("log_deviation", 0)
    )
    if scatter > _TABLED_SCATTER:
        told = f"The limit scatters by {100 * scatter:.0f} %, and the usual reliability factors allow for 8 %."
        said["scatter_above_table"] = f"{told} Give factors.reliability with this material."
    own = [one for one in result["warnings"] if one["code"] != "scatter_uncertain"]
    return own + [Caution(code=code, message=message) for code, message in said.items()]


def of(fit: SealedVersion, material: Mapping[str, Any], tested: TestedLimits) -> tuple[Document, list[Caution]]:
    """The change to a stored material, or to the fields of a new one."""
    result, record = fit["result"], records.proposed(None, dict(material))
    mode = result["mode"]
    own = _with_a_limit(result, record["family"] in FERROUS) if result["limit"] else _without_a_limit(result, record)
    own = _on_the_tested_line(own, record, mode, tested)
    line = _beside_another_mode(own, record, mode, tested)
    lowered = _other_limits(record, mode, line.limit, tested)
    change: Document = {
        one: {"endurance_limit": _rounded(limit)} for one, limit in ({mode: line.limit} | lowered).items()
    }
    parts = [f"{mode} endurance limit"] if line.limit != get_path(record, f"{mode}.endurance_limit") else []
    for name, value, part in (("endurance_cycles", line.cycles, "cycles"), ("sn_slope", line.slope, "slope")):
        field: Any = PropertiesSchema._declared_fields[name]
        if value and not field.within(value):
            raise _refusal(f"The fit gives {value:g} as “{field.title}”. {field.range_message}")
        if value:
            change[name] = _rounded(value)
            parts.append(part)
    what = ", ".join(parts or [f"{mode} endurance limit"]).capitalize() + (
        ", and the other limits in proportion" if lowered else ""
    )
    change |= {"source": _source(fit, record, what), "second_source": False}
    return change, _warnings(result, bool(lowered), line != own)
