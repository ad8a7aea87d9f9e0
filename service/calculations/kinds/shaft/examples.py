"""Shafts to start from."""

from service.calculations.kind import Example

_COUNTERSHAFT_SEGMENTS = ((1.25, 1), (0.5, 1.4), (1.75, "1.6250"), (4, 2), (2.25, "1.6250"), (0.5, 1.4), (1.25, 1))

EXAMPLES = (
    Example(
        "helical-pinion",
        "A gearbox's input shaft, with a helical pinion",
        {
            "material": "AISI 1040",
            "surface_finish": "machined",
            "required_safety_factor": 1.5,
            "speed": 960,
            "rotation": "clockwise",
            "duty": "pulsating",
            "fillet_radius": 1,
            "segments": [
                {"length": 30, "diameter": 35},
                {"length": 140, "diameter": 42},
                {"length": 110, "diameter": 35},
            ],
            "bearings": [{"position": 20, "locating": True}, {"position": 180, "slope_limit": "1 mrad"}],
            "elements": [
                {"type": "coupling", "position": 255, "power": 22},
                {
                    "type": "gear",
                    "position": 80,
                    "pitch_diameter": 90,
                    "helix_angle": 15,
                    "hand": "right",
                    "mate_angle": 180,
                },
            ],
            "notches": [
                {"position": 80, "shape": "keyseat", "length": 36},
                {"position": 255, "shape": "keyseat", "length": 40},
            ],
        },
    ),
    Example(
        "countershaft",
        "A countershaft with two spur gears",
        {
            "material": "42CrMo4+QT",
            "surface_finish": "machined",
            "required_safety_factor": 1.5,
            "rotation": "clockwise",
            "duty": "steady",
            "gravity": "none",
            "fillet_radius": "0.16 in",
            "segments": [
                {"length": f"{length} in", "diameter": f"{size} in"} for length, size in _COUNTERSHAFT_SEGMENTS
            ],
            "bearings": [{"position": f"{at} in", "slope_limit": "2 mrad"} for at in (0.75, 10.75)],
            "elements": [
                {
                    "type": "gear",
                    "position": "2.75 in",
                    "torque": "3240 lbf·in",
                    "pitch_diameter": "12 in",
                    "mate_angle": 0,
                },
                {"type": "gear", "position": "8.5 in", "pitch_diameter": "2.6660 in", "mate_angle": 0},
            ],
            "notches": [
                {"shape": "keyseat", "position": "2.75 in", "length": "1.2 in"},
                {"shape": "keyseat", "position": "8.5 in", "length": "1.7 in"},
            ],
            "options": {"shear_deformation": False},
        },
        "Shigley, Examples 7-2 and 7-3, with our own steel, notches and limits",
    ),
)
