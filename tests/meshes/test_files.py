"""Solvers' tables are read by name and matched by node, and nothing that they lack is guessed at."""

import numpy as np
import pytest
from pytest import approx

from tests.meshes.made import (
    FACTOR,
    HIGH,
    LOW,
    abaqus,
    abaqus_dat,
    abaqus_shell,
    ansys,
    calculix_dat,
    calculix_frd,
    checked,
    plain,
    refused,
)  # fmt: skip
from tests.support import codes

THIRTEEN_FIRST = (0, 1, 2, 3, 5, 4)
SHAPES = {
    "ansys": ansys,
    "ansys on windows": lambda nodes: ansys(nodes).replace("\n", "\r\n").encode("utf-16"),
    "abaqus": abaqus,
    "abaqus, names cut short": lambda nodes: abaqus(nodes).replace("S.Max. Principal", "     S.Max. Prin"),
    "abaqus, in plane": lambda nodes: abaqus(nodes).replace("S.Max. Principal", " S.Max. In-Plane"),
    "abaqus dat": abaqus_dat,
    "code_aster": lambda nodes: plain(
        {node: [1.0, *row] for node, row in nodes.items()}, "NOEUD,INST,SIXX,SIYY,SIZZ,SIXY,SIYZ,SIXZ", range(7)
    ),
    "comsol": lambda nodes: plain(nodes, "Node,solid.sx,solid.sy,solid.sz,solid.sxy,solid.syz,solid.sxz"),
    "frd": calculix_frd,
    "plain": plain,
    "abaqus names": lambda nodes: plain(nodes, "node_id,S11,S22,S33,S12,S13,S23", THIRTEEN_FIRST),
    "abaqus csv": lambda nodes: plain(nodes, "Node Label,S-S11,S-S22,S-S33,S-S12,S-S13,S-S23", THIRTEEN_FIRST),
    "backwards": lambda nodes: plain(dict(reversed(nodes.items())), "Node,τzx,τyz,τxy,σz,σy,σx", range(5, -1, -1)),
    "our own names": lambda nodes: plain(nodes, "node,x,y,z,xy,yz,zx"),
    "with coordinates": lambda nodes: plain(
        {node: [1, 2, 3, *row, 150] for node, row in nodes.items()},
        "ID,X,Y,Z,SXX,SYY,SZZ,SXY,SYZ,SZX,von Mises",
        range(10),
    ),
    "with extremes": lambda nodes: plain(nodes | {"Maximum": [999] * 6}),
    "decimal commas": lambda nodes: (
        plain({n: np.array(r) * 1.0 for n, r in nodes.items()}).replace(",", ";").replace(".", ",")
    ),
}


def by_node(result, name="node"):
    return dict(zip(result["columns"][name], result["columns"]["fatigue_safety_factor"], strict=True))


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_factors(api, shape):
    result = checked(api, SHAPES[shape](HIGH), SHAPES[shape](dict(reversed(LOW.items()))))
    assert (by_node(result), result["invalid_rows"]) == (approx({7: FACTOR, 9: 2}, abs=1e-4), 0)
    assert not codes(result) & {"incomplete", "one_face", "not_a_load_step"}


def test_two_files_may_differ_in_shape_and_unit(api):
    in_pascals = plain(
        {node: np.array(row) * 1e6 for node, row in LOW.items()}, "Node,SX,SY,SZ,SXY,SYZ,SXZ\n,Pa,Pa,Pa,Pa,Pa,Pa"
    )
    result = checked(api, "Stresses in MPa\n" + SHAPES["abaqus names"](HIGH), in_pascals, unit=None)
    assert by_node(result) == approx({7: FACTOR, 9: 2}, abs=1e-4)
    assert refused(api, plain(HIGH), in_pascals) == (
        "unit",
        "In the second file: The file says that 'SX [Pa]' is in Pa. Correct one of the two.",
    )


def test_the_stated_unit_converts(api):
    result = checked(api, plain({1: [20_000, 0, 0, 0, 0, 0]}), ratio="-1", unit="psi")
    assert result["worst"]["safety_factor"] == approx(300 / 137.895, rel=1e-5)


def test_stresses_inside_elements_are_read_and_warned_of(api):
    result = checked(api, calculix_dat(HIGH), calculix_dat(LOW))
    assert by_node(result, "element") == approx({7: FACTOR, 9: 2}, abs=1e-4)
    assert "not_at_nodes" in codes(result)


def along_x(stress):
    return [stress, 0, 0, 0, 0, 0]


def test_a_node_of_an_ansys_shell_comes_twice(api):
    high = [(1, along_x(100)), (1, along_x(-60)), (2, along_x(10)), (2, along_x(-10))]
    low = [(2, along_x(-10)), (2, along_x(10)), (1, along_x(-100)), (1, along_x(60))]
    result = checked(api, ansys(high), ansys(low, step=2))
    assert result["columns"]["safety_factor"] == approx([3, 5, 30, 30])
    assert [one["node"] for one in result["worst_rows"]] == [1, 2] and "repeats_paired" in codes(result)


def test_an_ansys_element_listing_is_matched_by_element(api):
    def listing(*elements):
        heading = "    NODE    SX          SY          SZ          SXY         SYZ         SXZ"
        return "".join(
            f"  ELEMENT= {at:7d}   SOLID187\n{heading}\n  5  {x}. 0. 0. 0.12-100 0. 0.\n\n" for at, x in elements
        )

    result = checked(api, listing((1, 100), (2, 50)), listing((2, -50), (1, -100)))
    assert by_node(result, "element") == approx({1: 3, 2: 6})


def test_an_abaqus_shell_has_four_components_at_two_faces(api):
    rows = [[3, 7, "100.", "-150.", *["0."] * 6], [4, 7, *["0."] * 6, "90.", "-60."]]
    result = checked(api, abaqus_shell(rows), ratio="-1")
    assert result["columns"]["safety_factor"] == approx([3, 2, 2, 3])
    assert result["columns"]["face"] == ["SNEG", "SPOS"] * 2
    assert [(one["node"], one["element"], one["face"]) for one in result["worst_rows"]] == [(7, 3, "SPOS")]
    one_face = abaqus_shell([[3, 7, "100.", "0.", "0.", "0."]], ["SNEG, (fraction = -1.0)"])
    assert "one_face" in codes(checked(api, one_face, ratio="-1")) - codes(result)


def test_parts_may_share_node_numbers(api):
    result = checked(api, abaqus({1: along_x(100)}, {1: along_x(50)}), abaqus({1: along_x(-100)}, {1: along_x(-50)}))
    assert by_node(result, "part") == approx({"PART-1": 3, "PART-2": 6})
    assert "several_parts" in codes(result)


@pytest.mark.parametrize("spoilt", ["NaN", "************", "", "abc", "1.0E+09"])
@pytest.mark.parametrize("which", [0, 1])
def test_a_figure_that_cannot_be_read_makes_its_row_invalid(api, spoilt, which):
    for shape, figure in ((ansys, "1.50000E+02"), (plain, "150"), (abaqus, "150.")):
        files = [shape(HIGH), shape(LOW)]
        files[which] = files[which].replace(f"-{figure}" if which else figure, f" {spoilt}")
        result = checked(api, *files)
        assert (result["verdict"], by_node(result)) == (None, {7: approx(FACTOR, abs=1e-4), 9: None})
        assert [one["node"] for one in result["errors"]] == [9]


def test_a_missing_component_is_zero_only_if_that_is_said(api):
    plane = plain({1: [100, 0, 0, 0]}, "Node,S11,S22,S33,S12", range(4))
    assert "missing: yz, zx" in refused(api, plane, ratio="-1")[1]
    assert "missing: zx" in refused(api, plane, ratio="-1", zero="S23")[1]
    assert checked(api, plane, ratio="-1", zero="yz, zx")["worst"]["safety_factor"] == 3


def at_face(listing, face):
    return listing.replace("  THE FOLL", f"  SHELL NODAL RESULTS ARE AT {face} FOR MATERIAL   1\n  THE FOLL")


ONE_NODE = {1: along_x(100)}
DOUBTED = {
    "no extremes": (ansys(HIGH).partition(" MAXIMUM")[0], "incomplete"),
    "cut in a figure": (abaqus(HIGH).partition("\n\n         Maximum")[0][:-1], "incomplete"),
    "a block not closed": (calculix_frd(HIGH).partition(" -1         9")[0], "incomplete"),
    "the worst row lost": (ansys(HIGH).replace("2.20000E+02", "1.00000E+02", 1), "incomplete"),
    "the worst row of abaqus lost": (abaqus(HIGH).replace("220.", "100.", 1), "incomplete"),
    "a lower extreme lost": (ansys(HIGH).replace(" 9.00000E+01", " 0.00000E+00", 1), "incomplete"),
    "a .dat with no extremes": (abaqus_dat(HIGH).partition(" MAXIMUM")[0], "incomplete"),
    "each face for one material": (
        at_face(ansys(HIGH), "TOP") + at_face(ansys(HIGH), "BOTTOM").replace("MATERIAL   1", "MATERIAL   2"),
        "one_face",
    ),
    "a face of any name": ("Node,Face,SX,SY,SZ,SXY,SYZ,SXZ\n1,Z1,9,0,0,0,0,0", "one_face"),
    "steps with no label": (plain(HIGH) + "\n" + plain(LOW), "nodes_repeat"),
    "a mode of calculix": (calculix_frd(HIGH).replace("000           2", f"000           2{2:22}"), "not_a_load_step"),
    "a column of modes": ("Node,Mode,SX,SY,SZ,SXY,SYZ,SXZ\n1,3,9,0,0,0,0,0", "not_a_load_step"),
    "behind another row": (
        "Node,SX,SY,SZ,SXY,SYZ,SXZ,S_vm\n1,240,0,0,0,0,0,240\n2,20,0,0,0,0,0,295",
        "von_mises_differs",
    ),
    "the top alone": (at_face(ansys(HIGH), "TOP"), "one_face"),
    "the middle alone": (at_face(ansys(HIGH), "MIDDLE"), "one_face"),
    "a face beside solids": ("Node,Face,SX,SY,SZ,SXY,SYZ,SXZ\n1,SPOS,9,0,0,0,0,0\n2,,9,0,0,0,0,0", "one_face"),
    "a mode": (ansys(HIGH).replace("TIME=", "FREQ="), "not_a_load_step"),
    "a higher von Mises stress": ("Node,SX,SY,SZ,SXY,SYZ,SXZ,SEQV\n1,100,0,0,0,0,0,130", "von_mises_differs"),
    "one in another unit": ("Node,SX,SY,SZ,SXY,SYZ,SXZ,Mises [ksi]\n1,20,0,0,0,0,0,20", "von_mises_differs"),
}


@pytest.mark.parametrize("name", DOUBTED)
def test_signs_of_missing_stresses_are_warned_of(api, name):
    table, code = DOUBTED[name]
    whole = at_face(ansys(HIGH), "TOP") + at_face(ansys(HIGH), "BOTTOM")
    assert code in codes(checked(api, table, ratio="0")) - codes(checked(api, whole, ratio="0"))


@pytest.mark.parametrize("shape", [ansys, abaqus, abaqus_dat, calculix_frd])
def test_one_file_may_hold_both_ends(api, shape):
    three = shape(HIGH) + "\n" + shape(ONE_NODE, step=2) + "\n" + shape(LOW, step=3)
    result = checked(api, three, steps="1, 3")
    assert by_node(result) == approx({7: FACTOR, 9: 2}, abs=1e-4) and "incomplete" not in codes(result)
    assert by_node(checked(api, three, steps="2", ratio="-1")) == approx({1: 3})
    assert by_node(checked(api, three, shape(HIGH), steps="3 1")) == by_node(result)
    assert [refused(api, three, steps=wrong)[0] for wrong in ("1", "1,4", "0,1", "1,2,3", "a,b")] == ["steps"] * 5


def test_no_row_of_a_step_is_lost_in_silence(api):
    table = "Step,Node,SX,SY,SZ,SXY,SYZ,SXZ\n1,1,200,0,0,0,0,0\n{},2,250,0,0,0,0,0\n2,1,9,0,0,0,0,0\n2,2,9,0,0,0,0,0"
    first = {"steps": "1", "ratio": "-1"}
    assert refused(api, table.format(""), **first) == ("A3", "This row has no step.")
    assert by_node(checked(api, table.format("1.0"), **first)) == approx({1: 1.5, 2: 1.2})
    assert "incomplete" in codes(checked(api, table.format("l"), **first))
    lost = ansys(HIGH).replace("2.20000E+02", "1.00000E+02", 1) + ansys(LOW, step=2)
    assert "incomplete" in codes(checked(api, lost, steps="1,2"))


def test_whole_files_with_more_in_them_raise_no_doubt(api):
    moves = "\n    NODE       UX           UY           UZ\n       7  0.1  0.2  0.3\n MAXIMUM ABSOLUTE VALUES\n"
    heat = "\n temperatures for set NALL and time  0.1000000E+01\n\n   7  2.0E+01\n"
    oriented = calculix_dat(HIGH).replace("E+00\n", "E+00 OR12_shell_0000000007\n") + heat
    bare = abaqus(HIGH).partition("\n\n         Maximum")[0].replace("work/bracket", "mode-1/frequency")
    section = "\n statistics for surface set SU and time  0.1E+01\n\n  1.0E+00  2.0E+00  3.0E+00\n"
    after_modes = " E I G E N V A L U E    N U M B E R     2\n S T E P  2\n" + calculix_dat(HIGH) + section
    no_summary = abaqus_dat(HIGH).partition(" MAXIMUM")[0] + " THE ANALYSIS HAS BEEN COMPLETED\n"
    for table in (ansys(HIGH) + moves, oriented, oriented.replace("OR12", "45DEG"), bare, after_modes, no_summary):
        result = checked(api, table, ratio="-1")
        assert (result["invalid_rows"], codes(result) & {"incomplete", "not_a_load_step"}) == (0, set())
    many = "\n".join(calculix_frd(LOW if step else HIGH, step) for step in range(40))
    assert by_node(checked(api, many, steps="1,2")) == approx({7: FACTOR, 9: 2}, abs=1e-4)


@pytest.mark.parametrize("heading", ["LC", "Step Number", "Output Set", "Lastfall", "ODB Name"])
def test_steps_under_any_heading_are_not_taken_for_points(api, heading):
    table = f"Node,{heading},SX,SY,SZ,SXY,SYZ,SXZ\n7,1,150,0,0,0,0,0\n7,2,-150,0,0,0,0,0"
    assert refused(api, table, ratio="0")[0] == "column B"
    assert by_node(checked(api, table, column=f"{heading}=step", steps="1,2")) == {7: 2}


def test_a_load_may_name_the_steps(api):
    rows = (f"{node},{bar},9,0,0,0,0,0" for bar in (0, 5) for node in range(3))
    assert refused(api, "\n".join(["Node,Pressure [bar],SX,SY,SZ,SXY,SYZ,SXZ", *rows]), ratio="0")[0] == "column B"


def test_a_node_is_left_out_of_one_part(api):
    both = abaqus({1: along_x(100), 2: along_x(10)}, {1: along_x(50)})
    assert "'PART-1:1'" in refused(api, both, ratio="-1", exclude="1")[1]
    assert checked(api, both, ratio="-1", exclude="part-1:1, 2")["columns"]["safety_factor"] == [6]


WRONG = {
    "a node only in the first": ([plain(HIGH | {12: along_x(1)}), plain(LOW)], "first file has node 12 (line 4)"),
    "a node only in the second": ([ansys(HIGH), ansys(LOW | {12: along_x(1)})], "second file has node 12"),
    "a face only in one": ([ansys([*HIGH.items(), (9, along_x(1))]), ansys(LOW)], "first file has node 9"),
    "no nodes": (["SX,SY,SZ,SXY,SYZ,SXZ\n1,2,3,4,5,6"] * 2, "never by the order"),
    "a row with no node": ([plain(HIGH | {"": along_x(1)})], "no node"),
    "repeats shuffled": (
        [plain(HIGH) + "\n7,1,0,0,0,0,0", plain({"07": along_x(1)} | LOW)],
        "nothing tells the repeats apart",
    ),
    "two steps of ansys": ([ansys(HIGH) + ansys(LOW, step=2)], "2 steps"),
    "two steps of abaqus": ([abaqus(HIGH) + abaqus(LOW, step=2)], "2 steps"),
    "a column of steps": (
        [plain({1: [1, *along_x(1)], 2: [2, *along_x(1)]}, "Node,Step,SX,SY,SZ,SXY,SYZ,SXZ", range(7))],
        "2 steps",
    ),
    "a harmonic .frd": ([calculix_frd(HIGH).replace("TOSTRAIN", "STRESSI ")], "harmonic"),
    "a harmonic .dat": (["F A C T O R S   F O R   F R E Q U E N C Y  0.6E+04\n" + calculix_dat(HIGH)], "harmonic"),
    "two faces": ([at_face(ansys(HIGH), "TOP"), at_face(ansys(LOW), "BOTTOM")], "first file has node 7, face top"),
    "other axes": ([ansys(HIGH), ansys(LOW).replace("GLOBAL COORDINATES", "COORDINATE SYSTEM 11")], "different axes"),
    "principal stresses": (
        [
            ansys(HIGH).replace(
                "SX          SY          SZ          SXY         SYZ         SXZ", "S1 S2 S3 SINT SEQV X"
            )
        ],
        "no components",
    ),
    "strains": ([plain(HIGH, "Node,E11,E22,E33,E12,E13,E23")], "No component"),
    "a coordinate for a stress": ([plain(HIGH, "Node,X,SY,SZ,SXY,SYZ,SXZ")], "missing: x"),
    "a second set": ([plain({1: [1] * 7}, "Node,SX,SY,SZ,SXY,SYZ,SXZ,SX min", range(7))], "second set"),
    "temperatures": ([plain({1: [400] * 7}, "Node,SX,SY,SZ,SXY,SYZ,SXZ,Temperature", range(7))], "temperature"),
    "another unit in the title": (["Stresses in psi\n" + ansys(HIGH)], "is in psi"),
}


@pytest.mark.parametrize("name", WRONG)
def test_nothing_is_guessed_at(api, name):
    files, told = WRONG[name]
    assert told in refused(api, *files, ratio=None if files[1:] else "0")[1]


def test_a_column_is_not_named_by_its_place_in_two_files_that_differ(api):
    swapped = plain(LOW, "Node,SX,SY,SZ,SXY,b,a", THIRTEEN_FIRST)
    files = plain(HIGH, "Node,SX,SY,SZ,SXY,a,b"), swapped
    assert refused(api, *files, column="column F=SYZ|column G=SXZ")[0] == "column"
    assert by_node(checked(api, *files, column="a=SYZ|b=SXZ")) == approx({7: FACTOR, 9: 2}, abs=1e-4)
