"""A shaft of ten sections, against a single check. Both leave nothing to assume, or else the same things."""

from functools import partial

from benchmarks.harness import best_of, installed, report, snapshot
from service.calculations.kinds import KINDS
from service.values.documents import without
from tests.support import Site

STATED = {
    "material": "AISI 1040",
    "surface_finish": "machined",
    "survival_percent": 99,
    "options": {"notch_on_mean": False, "lower_for_size": False},
}
SHAFT = STATED | {
    "speed": 960,
    "rotation": "clockwise",
    "duty": "pulsating",
    "fillet_radius": 1,
    "options": STATED["options"] | {"transverse_shear": False, "from_one_bar": False},
    "segments": [{"length": 40, "diameter": 35}, {"length": 120, "diameter": 42}, {"length": 120, "diameter": 35}],
    "bearings": [{"position": 20, "locating": True}, {"position": 180}],
    "elements": [
        {"type": "coupling", "position": 280, "power": 22},
        {"type": "gear", "position": 80, "pitch_diameter": 90, "helix_angle": 15, "hand": "right", "mate_angle": 180},
    ],
    "notches": [
        {"position": 80, "shape": "keyseat", "length": 36},
        {"position": 260, "shape": "keyseat", "length": 40},
    ],
}


def in_process(url, kind, request):
    data = snapshot(url, request)
    return lambda: KINDS[kind].calculate(KINDS[kind].load(request), data)


if __name__ == "__main__":
    with installed() as url:
        api = Site(url).reader
        result = api.calculate(SHAFT, "shaft")
        assert (len(result["sections"]), result["assumptions"]) == (10, [])
        check = result["sections"][0]["case"]
        for what, unsaid in (
            ("Fully stated", ()),
            ("With assumptions", ("surface_finish", "survival_percent", "options")),
        ):
            requests = {"shaft": without(SHAFT, *unsaid), "safety-factor": without(check, *unsaid)}
            by_route = {
                kind: partial(api.request, "POST", f"/calculations/{kind}", one) for kind, one in requests.items()
            }
            alone = {kind: in_process(url, kind, one) for kind, one in requests.items()}
            for how, works, most in (("through its route", by_route, 10), ("the calculation alone", alone, None)):
                times = best_of(300, **works)
                report(
                    f"{what}, {how}", times["shaft"] / times["safety-factor"], f"{1000 * times['shaft']:.1f} ms", most
                )
