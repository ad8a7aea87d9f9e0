"""Shafts for the tests: one to vary by hand, and seeded random ones."""

import random

MATERIAL = {"family": "steel", "ultimate_strength": 800, "yield_strength": 600}
STATED = {"material": MATERIAL, "surface_finish": "machined", "survival_percent": 50, "rotation": "clockwise"}
FORCE = {"type": "force", "position": 200, "force_y": "-4 kN"}


def shaft(**fields):
    """400 N·m at the middle of a weightless 40 mm shaft, unless the fields change it. None removes a field."""
    start = STATED | {
        "duty": "steady",
        "gravity": "none",
        "segments": [{"length": 400, "diameter": 40}],
        "bearings": [{"position": 0, "locating": True}, {"position": 400}],
        "elements": [FORCE],
    }
    return {name: value for name, value in (start | fields).items() if value is not None}


def _drive(chance):
    sort = chance.choice(["gear", "gear", "bevel_gear", "worm", "worm_wheel", "pulley", "sprocket"])
    drive = {"type": sort, "pitch_diameter": chance.uniform(80, 300), "mate_angle": chance.uniform(-180, 180)}
    hand = {"hand": chance.choice(["left", "right"])}
    helix = hand | {"helix_angle": chance.uniform(0, 30)}
    worm = hand | {"lead_angle": chance.uniform(10, 25), "friction": 0.05}
    own = {
        "gear": helix | {"internal": chance.random() < 0.2},
        "bevel_gear": helix | {"cone_angle": chance.uniform(15, 75), "apex": chance.choice(["left", "right"])},
        "worm": worm,
        "worm_wheel": worm,
        "pulley": {"pull_factor": 2},
    }
    return drive | own.get(sort, {})


def _force(chance):
    forces = {f"force_{axis}": chance.uniform(-3000, 3000) for axis in "xyz"}
    moments = {f"moment_{axis}": chance.uniform(-100, 100) for axis in "yz"}
    return {"type": "force", "constant": chance.random() < 0.3} | forces | moments


def random_shaft(seed):
    """Everything stands on a grid of 10 mm, as a finite-element model loses digits where its nodes close up."""
    chance = random.Random(seed)
    segments = [
        {"length": 10 * chance.randint(6, 20), "diameter": size, "inner_diameter": chance.choice([0, 0, 12])}
        for size in chance.sample(range(30, 70, 4), chance.randint(2, 5))
    ]
    length = sum(one["length"] for one in segments)

    def places(count):
        return chance.sample(range(0, length + 1, 10), count)

    bearings = [{"position": at} for at in places(chance.randint(1, 4))]
    bearings[0] |= {"clamped": True} if len(bearings) == 1 else {"locating": True}
    for one in bearings[1:]:
        one |= {"stiffness": 2e5} if chance.random() < 0.3 else {}
    elements = [_drive(chance) | {"torque": chance.uniform(-200, 200)} for _ in range(chance.randint(1, 3))]
    elements += [{"type": "coupling"}, _force(chance), {"type": "mass", "mass": chance.uniform(1, 30)}]
    elements = [one | {"position": at} for one, at in zip(elements, places(len(elements)), strict=True)]
    elements.append(
        {"type": "force", "position": length // 20 * 10, "length": 60, "force_z": chance.uniform(-2e3, 2e3)}
    )
    return STATED | {
        "rotation": chance.choice(["clockwise", "counterclockwise"]),
        "duty": chance.choice(["steady", "pulsating", "reversing"]),
        "gravity": chance.choice(["-y", "-y", "-x", "none"]),
        "rotating": chance.random() < 0.7,
        "application_factor": 1.25,
        "peak_factor": 2,
        "fillet_radius": 2,
        "segments": segments,
        "bearings": bearings,
        "elements": elements,
        "notches": [{"shape": "keyseat", "position": chance.randrange(20, length - 10, 10), "length": 25}],
    }
