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

# Most rows have no yield strength, so Konovodov's ψ is also scored by the rules that need none.
VARIANTS: dict[str, Document] = {f"`{name}`": {"method": name} for name in METHODS} | {
    f"`konovodov`, ψ by `{rule}`": {"method": "konovodov", "options": {"psi": rule}} for rule in ("gost", "ultimate")
}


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


def errors(rows: list[dict[str, str]], variant: Document) -> list[float]:
    """1/n − 1 in per cent, for each row that the method can calculate. Positive is safe."""
    kind, found = KINDS["safety-factor"], []
    for row in rows:
        try:
            result = kind.calculate(kind.load(case_of(row) | variant), {})
        except Invalid:
            continue
        found.append(100 * (1 / result["fatigue_safety_factor"] - 1))
    return found


def table(title: str, rows: list[dict[str, str]]) -> None:
    print(
        f"\n{title} ({len(rows)} tests)\n\n| method | tests | mean error, % | deviation | most unsafe | within 10 % |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    for name, variant in VARIANTS.items():
        if len(found := errors(rows, variant)) > 1:
            figures = f"{statistics.mean(found):+.1f} | {statistics.stdev(found):.1f} | {min(found):+.1f}"
            print(f"| {name} | {len(found)} | {figures} | {sum(abs(error) <= 10 for error in found)} |")


def main(folder: Path) -> None:
    rows = [
        row for file in sorted(folder.glob("*.csv")) for row in csv.DictReader(file.read_text("utf-8").splitlines())
    ]
    steel = [row for row in rows if row["class"] == "steel" and row["Rm"]]
    in_phase = [row for row in steel if not float(row["phase_deg"])]
    with_mean = [row for row in in_phase if float(row["sigma_m"]) or float(row["tau_m"])]
    table("In phase, with a mean stress", with_mean)
    table("In phase, fully reversed", [row for row in in_phase if row not in with_mean])
    table("Out of phase, calculated as if in phase", [row for row in steel if row not in in_phase])


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
