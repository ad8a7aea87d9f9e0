"""Keeps what a release promised. Run it once, in a clean checkout of the release's commit:

    .venv/bin/python -m tests.system.cluster .venv/bin/python -m tests.releases.capture

It writes ``tests/releases/VERSION/``, which never changes afterwards.
"""

import json
import lzma
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

from service import __version__
from service.calculations.kinds import EXAMPLES
from tests.meshes.made import HIGH, LOW, ansys, checked
from tests.releases import interface
from tests.support import POSTGRESQL, Site, case, install, new_database
from tests.system.cluster import program

FOLDER = Path(__file__).with_name(__version__)
ROUND = {"material": "C45", "section": {"shape": "round", "diameter": 30}, "surface_finish": "machined"}
SHAFT = ROUND | {"loads": {"bending": {"mean": 0, "amplitude": 150}, "torsion": {"mean": 200, "amplitude": 40}}}
DIN = SHAFT | {"method": "din743", "notch": {"shape": "keyseat"}, "heat_treatment_diameter": 40}
MIXED = {"bending": {"mean": 0, "amplitude": 150}, "torsion": {"mean": 0, "amplitude": 150}}
FURTHER = {
    "By DIN 743": ("safety-factor", DIN),
    "Compared with DIN 743": ("compare", DIN),
    "A part that fails": ("safety-factor", SHAFT | {"required_safety_factor": 9}),
    "Typed in US units": ("safety-factor", case(stresses={"axial": {"max": "20 ksi", "ratio": 0}})),
    "A user's material": ("safety-factor", case(material="Works grade 7")),
    "A cross hole": ("safety-factor", SHAFT | {"notch": {"shape": "cross_hole", "hole_diameter": 6}}),
    "A life in one mode": ("life", ROUND | {"stresses": {"bending": MIXED["bending"]}, "required_safety_factor": 2}),
    "A life in mixed modes": ("life", ROUND | {"stresses": MIXED, "cycles": 1e5}),
    "A history": ("damage", ROUND | {"history": [0, 300, -280, 90], "repeats": 5000, "required_safety_factor": 1.5}),
    "Principal stresses": (
        "multiaxial",
        {"method": "silovsky", "material": "C45", "principal": [{"max": 90, "min": 0}]},
    ),
}


def answering_names(site):
    """Each way to name a seeded material that answers, and the id that it leads to."""
    names = {}
    for record in site.reader.get("/materials", limit=500)["items"]:
        bare = [record["designation"], *record["aliases"]]
        conditioned = [f"{name}, {record['condition']}" for name in bare if record["condition"]]
        for name in (record["id"], *bare, *conditioned):
            response = site.reader.request("GET", f"/materials/{quote(name)}")
            if response.status_code == 200:
                names[name] = response.json["id"]
    return names


def save_every_kind(site):
    for one in EXAMPLES.values():
        labels = {"project": "Pump", "part_number": f"P-{one.kind}"}
        site.engineer.save(one.request, one.kind, f"The example {one.slug}", **labels)
    site.engineer.post("/materials", {"designation": "Works grade 7", "ultimate_strength": 640}, 201)
    for title, (kind, request) in FURTHER.items():
        site.engineer.save(request, kind, title)


def save_a_node_and_adopt_a_fit(site):
    mesh = checked(site.engineer, ansys(HIGH), ansys(LOW), case=ROUND, exclude="9", exclude_reason="A support")
    site.engineer.save(mesh["worst"]["request"], "multiaxial", "The worst node")
    fit = site.engineer.save(EXAMPLES["specimens"].request, "sn-fit", "An adopted fit")
    tested = {"designation": "Works grade 8", "family": "steel", "ultimate_strength": 800}
    site.engineer.post(f"/analyses/{fit['id']}/versions/1/adopt", {"new": tested})
    site.engineer.save(case(material="Works grade 8"), title="A tested material")


def review_and_revise(site):
    """One analysis with a version in each status, and each other way in which a record comes to be."""
    path = f"/analyses/{site.approved(SHAFT, title='Hřídel čerpadla', note='Ψ, вал')['id']}"
    for version, decision in ((2, "reject"), (3, "approve"), (4, None)):
        site.engineer2.post(f"{path}/versions", {"input": SHAFT | {"survival_percent": 99}}, 201, etag=version - 1)
        site.engineer2.post(f"{path}/versions/{version}/submit", {"comment": "Please look"})
        if decision:
            site.qa.post(f"{path}/versions/{version}/{decision}", {"comment": "Seen"})
    site.engineer.patch("/materials/C45", {"yield_strength": 470, "reason": "Mill certificate"}, etag=1)
    site.engineer.patch("/materials/E360", {"withdrawn": True, "reason": "No longer bought"}, etag=1)
    site.admin.patch("/surface-finishes/ground", {"coefficient": 1.5, "reason": "Own tests"}, etag=1)
    site.admin.patch("/reliability-factors/99", {"factor": 0.81, "reason": "Own tests"}, etag=1)
    site.engineer.post(f"{path}/recalculate", status=201, etag=4, headers={"Idempotency-Key": "once"})
    site.engineer.post(f"{path}/versions/1/restore", status=201, etag=5)
    copy = site.engineer.post(f"{path}/copy", status=201)
    site.engineer.post(f"/analyses/{copy['id']}/archive", etag=1)
    withdrawn = site.approved(SHAFT, title="An approval that was withdrawn")
    site.qa.post(f"/analyses/{withdrawn['id']}/versions/1/withdraw", {"comment": "Wrong load"})


def replies(site):
    """What the release showed of all that it stored, by path."""
    versions = site.sql("SELECT analysis_id, version FROM analysis_versions")
    paths = [f"/analyses/{analysis}/versions/{version}" for analysis, version in versions]
    paths += [f"/materials/{name}/revisions" for (name,) in site.sql("SELECT id FROM materials")]
    paths += ["/surface-finishes/ground/revisions", "/reliability-factors/99/revisions", "/users"]
    return {path: site.admin.get(path) for path in paths}


def postgresql_dump(site, folder):
    with new_database(folder, server=POSTGRESQL) as url:
        command = [sys.executable, "-m", "service", "copy-to", url]
        subprocess.run(command, env={"FATIGUE_DATABASE_URL": site.url}, check=True)
        dump = subprocess.check_output([program("pg_dump"), "--no-owner", "--inserts", url], text=True)
    return "".join(line for line in dump.splitlines(keepends=True) if not line.startswith(("--", "\\")))


def keep(name, content):
    text = content if isinstance(content, str) else json.dumps(content, ensure_ascii=False, indent=1, sort_keys=True)
    with (FOLDER / name).open("xb") as file:
        file.write(lzma.compress(text.encode()) if name.endswith(".xz") else f"{text}\n".encode())


def new_site(file):
    install(url := f"sqlite:///{file}")
    return Site(url)


def capture(folder):
    site = new_site(folder / "release")
    openapi = site.app.test_client().get("/api/openapi.json").json
    keep("openapi.json.xz", openapi)
    keep("interface.json", interface.described(site))
    keep("exchanges.json.xz", interface.exchanges(new_site(folder / "examples"), openapi))
    keep("names.json", answering_names(site))
    save_every_kind(site)
    save_a_node_and_adopt_a_fit(site)
    review_and_revise(site)
    keep("replies.json.xz", replies(site))
    with closing(sqlite3.connect(site.database.path)) as connection:
        keep("sqlite.sql.xz", "\n".join(connection.iterdump()))
    keep("postgresql.sql.xz", postgresql_dump(site, folder))


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        capture(Path(scratch))
