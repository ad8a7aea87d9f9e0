"""Stress tables in the shapes that solvers write, and the criterion worked by brute force."""

import io
import json

import numpy as np

COMPONENTS = ("x", "y", "z", "xy", "yz", "zx")
LIMITS = {"limits": {"x": 300, "xy": 180}, "mean_sensitivity": 0.25}
MEANS, AMPLITUDES = np.array([100, 50, -20, 30, 10, -15]), np.array([120, -40, 10, 60, 20, 25])
FACTOR = 1.4557
"""Of those means and amplitudes at those limits."""
HIGH = {7: MEANS + AMPLITUDES, 9: [150, 0, 0, 0, 0, 0]}
LOW = {7: MEANS - AMPLITUDES, 9: [-150, 0, 0, 0, 0, 0]}
"""Node 7 has FACTOR, and node 9 has 300 / 150."""


def six(values):
    return dict(zip(COMPONENTS, map(float, values), strict=True))


def matrix(values):
    return np.asarray(values, dtype=float)[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def components(tensor):
    return tensor[[0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]]


def by_brute_force(means, amplitudes, degrees, f=300, t=180, sensitivity=0.25):
    """The fatigue factor and the von Mises peak, from LAPACK's eigenvalues at 7200 instants."""
    angles = np.radians(np.arange(7200) / 20)[:, None]
    swing = amplitudes * np.sin(angles - np.radians(degrees))
    alone, whole = np.linalg.eigvalsh(matrix(swing)), np.linalg.eigvalsh(matrix(means + swing))
    p = 2 * np.mean(alone.sum(axis=1) ** 2)
    q = 2 * np.mean((alone * np.roll(alone, 1, axis=1)).sum(axis=1))
    weight = min((f / t) ** 2, 3) if q > 0 else (f / t) ** 2
    usage = np.sqrt(max(p - weight * q, p / 9)) + sensitivity * max(0, whole.max() - alone.max())
    return f / usage, np.sqrt(((whole - np.roll(whole, 1, axis=1)) ** 2).sum(axis=1).max() / 2)


def plain(nodes, heading="Node,SX,SY,SZ,SXY,SYZ,SXZ", order=range(6)):
    return "\n".join(
        [heading, *(",".join(map(str, [node, *(row[at] for at in order)])) for node, row in nodes.items())]
    )


def _ansys_page(step):
    return f"""1
 ***** ANSYS - ENGINEERING ANALYSIS SYSTEM  RELEASE 19.2     19.2     *****
 00000000  VERSION=LINUX x64     15:32:01  OCT 03, 2019 CP=      0.250
 2 bolts and a bracket
  ***** POST1 NODAL STRESS LISTING *****
  LOAD STEP=     {step}  SUBSTEP=     1
   TIME=    {step}.0000      LOAD CASE=   0
  THE FOLLOWING X,Y,Z VALUES ARE IN GLOBAL COORDINATES

    NODE    SX          SY          SZ          SXY         SYZ         SXZ
"""


def ansys(rows, step=1):
    """A page for each row, in twelve columns a figure: a negative one touches the one before it."""
    rows = list(rows.items()) if isinstance(rows, dict) else rows
    pages = [f"{_ansys_page(step)}{node:8d}{''.join(f'{value:12.5E}' for value in row)}\n\n" for node, row in rows]
    highest = "".join(f"{value:12.5E}" for value in np.max([row for _, row in rows], axis=0))
    return "".join(pages) + f" MAXIMUM VALUES\n NODE {'           7' * 6}\n VALUE  {highest}\n"


def _abaqus_lines(*rows):
    return "".join("".join(f"{cell:>16}" for cell in row) + "\n" for row in rows)


def _abaqus_top(step, *locations):
    told = "".join(f"Loc {number} : {text}\n" for number, text in enumerate(locations, 1))
    frame = f"   ODB: C:/work/bracket.odb\n   Step: Step-{step}\n   Frame: Increment      1: Step Time =    1.000"
    return (
        f"{'*' * 80}\nField Output Report, written Mon Jan 04 09:00:00 2027\n\nSource 1\n---------\n\n{frame}\n\n{told}"
    )


def abaqus(*parts, step=1):
    """Solids. S13 comes before S23, and the closing extremes follow each part."""
    text = _abaqus_top(step, "Nodal values from source 1")
    for number, nodes in enumerate(parts, 1):
        names = ("S.Mises", "S.Max. Principal", "S.S11", "S.S22", "S.S33", "S.S12", "S.S13", "S.S23")
        text += f"\nField Output reported at nodes for part: PART-{number}\n\n"
        text += _abaqus_lines(("Node", *names), ("Label", *["@Loc 1"] * 8)) + "-" * 145 + "\n"
        text += _abaqus_lines(
            *([node, "1.", "2.", *(f"{row[at]:.0f}." for at in (0, 1, 2, 3, 5, 4))] for node, row in nodes.items())
        )
        highest = [f"{value:.0f}." for value in np.max(list(nodes.values()), axis=0)[[0, 1, 2, 3, 5, 4]]]
        closing = ["Maximum", "999.", "999.", *highest], ["At Node", *"77777777"], ["Total", *["999."] * 8]
        text += "\n" + _abaqus_lines(*closing)
    return text


def abaqus_shell(rows, faces=("SNEG, (fraction = -1.0)", "SPOS, (fraction = 1.0)")):
    """Each row is an element, a node, and S11, S22, S33 and S12 at each face in turn."""
    locations = [
        f"Element nodal  values at shell < STEEL > < 5 section points > from source 1 : {one}" for one in faces
    ]
    names = [f"S.S{index}" for index in (11, 22, 33, 12) for _ in faces]
    marks = [f"@Loc {number + 1}" for number in range(len(faces))] * 4
    heading = _abaqus_lines(("Element", "Node", *names), ("Label", "Label", *marks)) + "-" * 160 + "\n"
    return _abaqus_top(1, *locations) + "\n" + heading + _abaqus_lines(*rows)


def abaqus_dat(nodes, step=1):
    """Each row has a footnote."""
    rows = (f"{at:11d}   OR {' '.join(f'{row[i]:11.3f}' for i in (0, 1, 2, 3, 5, 4))}\n" for at, row in nodes.items())
    highest = np.max(list(nodes.values()), axis=0)
    return f"""                        S T E P       {step}     S T A T I C   A N A L Y S I S
                                INCREMENT     1 SUMMARY
   THE FOLLOWING TABLE IS PRINTED FOR AVERAGED AT THE NODES AND ELEMENT SET ALL

       NODE FOOT-       S11         S22         S33         S12         S13         S23
            NOTE

{"".join(rows)}
 MAXIMUM       {" ".join(f"{highest[i]:11.3f}" for i in (0, 1, 2, 3, 5, 4))}
 NODE                 7           7           7           7           7           7
"""


def calculix_frd(nodes, step=1):
    def block(name, headings, rows):
        lines = [f" -1{node:10d}{''.join(f'{value:12.5E}' for value in row)}" for node, row in rows.items()]
        top = [
            f"  100CL  10{step} {step}.000000000           2",
            f" -4  {name:8}    6    1",
            *(f" -5  {one:8}    1    4" for one in headings),
        ]
        return [*top, *lines, " -3"]

    mesh = [
        "    1C",
        "    2C                             2",
        " -1         7 0.00000E+00 1.00000E+00 2.00000E+00",
        " -3",
    ]
    strains = block("TOSTRAIN", ("EXX", "EYY", "EZZ", "EXY", "EYZ", "EZX"), dict.fromkeys(nodes, [0.1] * 6))
    return "\n".join([*mesh, *block("STRESS", ("SXX", "SYY", "SZZ", "SXY", "SYZ", "SZX"), nodes), *strains, " 9999"])


def calculix_dat(elements):
    moves = " displacements (vx,vy,vz) for set NALL and time  0.1000000E+01\n\n   1  0.0E+00  0.0E+00  1.0E-03\n\n"
    heading = " stresses (elem, integ.pnt.,sxx,syy,szz,sxy,sxz,syz) for set EALL and time  0.1000000E+01\n\n"
    rows = (f"{at:10d}   1 {' '.join(f'{row[i]:13.6E}' for i in (0, 1, 2, 3, 5, 4))}\n" for at, row in elements.items())
    return moves + heading + "".join(rows)


def send(api, *files, case=LIMITS, accept="application/json", **options):
    """In MPa, unless ``unit`` is None."""
    parts = [(io.BytesIO(one if isinstance(one, bytes) else one.encode()), "stresses") for one in files]
    told = {name: text for name, text in ({"unit": "MPa"} | options).items() if text is not None}
    data = {"case": json.dumps(case), "file": parts, **told}
    return api.request("POST", "/batches/multiaxial", data=data, headers={"Accept": accept})


def checked(api, *files, **options):
    response = send(api, *files, **options)
    assert response.status_code == 200, response.text
    return response.json


def refused(api, *files, **options):
    """The first error's field and message."""
    response = send(api, *files, **options)
    assert response.status_code == 422, response.text[:1000]
    return response.json["errors"][0]["field"], response.json["errors"][0]["message"]
