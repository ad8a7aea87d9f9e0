"""Scores each method against measured fatigue limits: python -m benchmarks.methods FOLDER

FOLDER holds CSV files of smooth specimens, each row a load at which the material was at its fatigue limit.
docs/choosing-a-method.md describes the columns, and credits the data.
"""

import csv
import statistics
import sys
from pathlib import Path

from service.calculations.kinds import KINDS
from service.calculations.methods import METHODS
from service.errors import Invalid
from service.values.documents import Document

INVARIANT = {"method": "invariant"}
# Most rows have no yield strength, so Konovodov's ψ is also scored by the rules that need none.
VARIANTS: dict[str, Document] = {f"`{name}`": {"method": name} for name in ("invariant", *METHODS)} | {
    f"`konovodov`, ψ by `{rule}`": {"method": "konovodov", "options": {"psi": rule}} for rule in ("gost", "ultimate")
}


def has_mean(row: dict[str, str]) -> bool:
    return bool(float(row["sigma_m"]) or float(row["tau_m"]))


def case_of(row: dict[str, str]) -> Document:
    mode, limit = "axial" if row["normal_load"] == "axial" else "bending", {"endurance_limit": row["f_m1"]}
    material = {"ultimate_strength": row["Rm"], "yield_strength": row["Re"] or None}
    return {
        "material": material | {"bending": limit, mode: limit, "torsion": {"endurance_limit": row["t_m1"]}},
        "stresses": {
            mode: {"mean": row["sigma_m"], "amplitude": row["sigma_a"]},
            "torsion": {"mean": row["tau_m"], "amplitude": row["tau_a"]},
        },
    }


def tensor_case_of(row: dict[str, str]) -> Document:
    """With the phase, which the other methods cannot take. The mean sensitivity is left to the estimate."""
    stresses = {
        "means": {"x": row["sigma_m"], "xy": row["tau_m"]},
        "amplitudes": {"x": row["sigma_a"], "xy": row["tau_a"]},
        "phases": {"xy": row["phase_deg"]},
    }
    if not row["Rm"]:
        return stresses | {"limits": {"x": row["f_m1"], "xy": row["t_m1"]}}
    limits = {"axial": {"endurance_limit": row["f_m1"]}, "torsion": {"endurance_limit": row["t_m1"]}}
    strengths = {"family": row["class"], "ultimate_strength": row["Rm"], "yield_strength": row["Re"] or None}
    return stresses | {"material": strengths | limits}


def errors(rows: list[dict[str, str]], variant: Document) -> list[float]:
    """1/n − 1 in per cent, for each row that the method can calculate. Positive is safe."""
    kind, case = (KINDS["multiaxial"], tensor_case_of) if variant == INVARIANT else (KINDS["safety-factor"], case_of)
    found = []
    for row in rows:
        try:
            result = kind.calculate(kind.load(case(row) | variant), {})
        except Invalid:
            continue
        found.append(100 * (1 / result["fatigue_safety_factor"] - 1))
    return found


def show(title: str, first_heading: str, scores: dict[str, list[float]]) -> None:
    print(f"\n{title}\n\n| {first_heading} | tests | mean error, % | deviation | most unsafe | tests within 10 % |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, found in scores.items():
        if len(found) > 1:
            figures = f"{statistics.mean(found):+.1f} | {statistics.stdev(found):.1f} | {min(found):+.1f}"
            print(f"| {name} | {len(found)} | {figures} | {sum(abs(error) <= 10 for error in found)} |")


def table(title: str, rows: list[dict[str, str]]) -> None:
    show(f"{title} ({len(rows)} tests)", "method", {name: errors(rows, one) for name, one in VARIANTS.items()})


def main(folder: Path) -> None:
    rows = [
        row for file in sorted(folder.glob("*.csv")) for row in csv.DictReader(file.read_text("utf-8").splitlines())
    ]
    steel = [row for row in rows if row["class"] == "steel" and row["Rm"]]
    in_phase = [row for row in steel if not float(row["phase_deg"])]
    with_mean = [row for row in in_phase if has_mean(row)]
    table("In phase, with a mean stress", with_mean)
    table("In phase, fully reversed", [row for row in in_phase if row not in with_mean])
    table("Out of phase", [row for row in steel if row not in in_phase])
    possible = [row for row in rows if row["Rm"] or not has_mean(row)]
    metals = {name: [row for row in possible if row["class"] == name] for name in ("steel", "cast_iron")}
    scores = {name.replace("_", " "): errors(some, INVARIANT) for name, some in (metals | {"all": possible}).items()}
    show("`invariant`, on every test that has an Su or no mean", "metal", scores)


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
