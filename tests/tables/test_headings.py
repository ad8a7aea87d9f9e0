"""What the columns of a table of materials or load cases are taken for."""

import json

import pytest
from pytest import approx

from service.tables import writing
from tests.support import codes
from tests.tables.readers import KSI, STEEL, batch, materials, refusal, taken_for
from tests.tables.ways import from_csv, from_xlsx, upload

SHAFT = {"section": {"shape": "round", "diameter": 30}}


def strengths(reply):
    assert "rows" in reply, reply
    return [(row["ultimate_strength"], row["yield_strength"]) for row in reply["rows"]]


@pytest.mark.parametrize(
    "content",
    [
        "Alloy,Ftu,Fty\nA,600,400",
        "aisi,ts_mpa,ts_ksi,ys_ksi,ys_mpa,elongation_pct,izod_impact_ftlb\nA,600,87,58,400,22,40",
        "Name,Tensile strength Rm (MPa) min.,Yield strength (0.2% offset) [MPa],E [GPa]\nA,600,400,210",
        ",Strength [MPa],\nName,Ultimate,Yield\nA,600,400",
        "Name,Tensile,Yield\n,strength,strength\n,[MPa],[MPa]\nA,600,400",
        "Name        Rm [MPa]  Price  Re [MPa]\nGrade A 1        600              400\n"
        "Grade A 2        600     12       400",
        "Name,Rm [ksi],Rm [MPa],Re\nA,87,600,400",
        "Name,Rm [MPa],Rm [GPa],Re\nA,,0.6,400",
        "Rm in GPa and Re in MPa\nName,Rm,Re\nA,0.6,400",
        "Name,Tensile strength,,Re\n,MPa,ksi,MPa\nA,600,87,400",
        "Name,Tensile strength MPa (ksi),Yield strength [MPa (ksi)]\nA,600 (87),400 (58)",
        "R = -1, 10^7 cycles\nName,Rm min,Rm max,fy,Endurance limit\nA,600,750,400,280",
        "Name,Rm,Re,E [GPa]\nA,600,400,210",
        "Converted from ksi\nName,Rm [MPa],Re [MPa]\nA,600,400",
        "Name,Rm,Re,R,Category\nA,600,400,-1,Bar stock\nSource: our own tests",
    ],
)
def test_a_material_is_read_as_people_have_it(api, content):
    assert set(strengths(materials(api, content))) == {(600, 400)}


@pytest.mark.parametrize(
    "cell", ["600-750", "600 – 750 MPa", "600...750", "600 to 750", "≥ 600", ">=600", "min. 600", "600 min", "620 ± 20"]
)
def test_a_range_or_a_minimum_is_its_lower_end_and_says_so(api, cell):
    reply = materials(api, f"Name,Family,Rm\nA,steel,{cell}")
    assert (strengths(reply), codes(reply)) == ([(600, None)], {"lower_end_taken"})


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("Name,Rm\nA,≤ 600", "upper bound"),
        ("Name,Rm\nA,750-600", "B2"),
        ("Name,Rm [MPa],Rm [ksi]\nA,685,10.8", "B2: ultimate_strength: 685 does not agree with 10.8"),
        ("Name,Rm,Re [MPa],Re [ksi]\nA,600,,#REF!", "#REF!"),
        ("Name,Rm [ksi],Re\nA,90,60", "column C: 'Re' has no unit"),
        ('Name,"Rm, MPa (ksi)"\nA,600 (60)', "B2"),
        ("Name,Rm,Re\nA,600,400\n\nName,Rm,Endurance limit\nB,600,250", "second table"),
        ("Limits at 10^5 cycles\nName,Rm,Endurance limit\nA,600,380", "row 1"),
        ("Torsional fatigue limits\nName,Rm,Endurance limit\nA,600,280", "row 1"),
        ("Name,Rm min,Rm max [ksi]\nA,87,100", "column C"),
        ("R = 0\nName,Rm,Endurance limit\nA,600,380", "row 1"),
        ("Name,Rm,Loading,Endurance limit\nA,600,torsion,180", "column C"),
        ("Name,Rm,Shear strength\nA,600,300", "column C"),
        ("Name,Rm,ytor_mpa\nA,600,200", "column C"),
        ("Name,Rm,Fatigue strength,Cycles\nA,600,400,1e5", "endurance_cycles"),
        ("Name,Rm,Fatigue strength,R\nA,600,400,0.1", "fully reversed"),
        (",,Compressive\nName,Rm,Yield strength\nA,600,400", "Compressive Yield strength"),
        ("Name,Rm,Category\nA,600,Steel\nB,300,Fasteners", "C3"),
        ("Name,Rm\n17-Apr,600", "date"),
        ("Name,Rm,Re,Unit 1,Unit 2\nA,400,250,MPa,ksi", "column E"),
        ("Name,Rm,Yield at 0.5% elongation [MPa]\nA,600,400", "column C"),
        ("Name,Rm,Yield at 0.2% strain\nA,600,400", "column C"),
        ("Name,Rm,Thickness [mm]\nA,600,≤ 3", "Size up to"),
        ("Name,Rm,Up to\nA,600,160-", "C2"),
        ("Name,Rm,Up to\nA,600,none", "Give a size"),
        ("Name,Rm,Sizes [in]\nA,900,1: 900|4: 700", "column C"),
        ("Name,Up to,Rm,Sizes\nA,16,1000,16: 1000|100: 600", "D2"),
        ("Name,Condition,Rm\nA,#N/A,600", "B2"),
    ],
)
def test_a_material_that_might_be_misread_is_refused(api, content, told):
    assert told in refusal(materials(api, content))


@pytest.mark.parametrize(
    "heading", ["Tensile fatigue strength", "Rp0.1", "Torsion strength", "Ultimate shear strength"]
)
def test_a_hint_never_names_another_property(api, heading):
    assert "Did you mean" not in refusal(materials(api, f"Name,Rm,{heading}\nA,600,300"))


@pytest.mark.parametrize("heading", ["Category", "Type", "Base metal"])
def test_the_family_is_found_by_its_cells(api, heading):
    cells = {"Aluminum alloys": "aluminium", "Carbon steel": "steel", "Stainless steel": "stainless_steel"}
    cells |= {"Ductile iron": "cast_iron", "Aluminium bronze": "copper", "Magnesium": "other"}
    content = f"Name,Rm,{heading}\n" + "\n".join(f"M{at},300,{text}" for at, text in enumerate(cells))
    assert [row["family"] for row in materials(api, content)["rows"]] == list(cells.values())


def test_a_column_can_be_mapped_and_given_its_unit(api):
    content = "Steel,uts_mpsi,Proof\nA,100,400"
    reply = materials(api, content, column="Steel=designation|uts_mpsi=[ksi]|Proof:yield_strength [MPa]")
    assert strengths(reply) == [(approx(100 * KSI), 400)]
    assert [one["unit_from"] for one in reply["read_as"]["columns"]] == [None, "parameter", "parameter"]


def test_of_two_columns_for_one_property_one_can_be_picked(api):
    assert strengths(materials(api, "Name,Rm,ReH,Rp0.2\nA,600,420,400", column="Rp0.2")) == [(600, 400)]


def test_a_designation_that_names_its_temper_needs_no_condition(api):
    (row,) = materials(api, "Spec,UTS [MPa]\n6061-T6,320")["rows"]
    assert (row["action"], row["condition"], row["family"]) == ("updated", "T6", "aluminium")


def test_the_parameter_does_not_overrule_a_unit_that_the_file_names(api):
    assert "in ksi, not MPa" in refusal(materials(api, "Name,Rm [ksi]\nA,100", column="Rm=[MPa]"))


def test_a_json_file_in_utf16_is_json(api):
    reply = materials(api, json.dumps([{"designation": "A", "ultimate_strength": 600}]).encode("utf-16"))
    assert (strengths(reply), reply["read_as"]["format"]) == ([(600, None)], "json")


LOADS = {"bending": {"mean": 20, "amplitude": 100}, "torsion": {"mean": 50, "amplitude": 200}}
HEADINGS = "Bending mean [N*m],Bending amplitude [N*m],Torsion mean [N*m],Torsion amplitude [N*m]"


def alone(api, **fields):
    request = {"material": STEEL, "surface_finish": "machined", "loads": LOADS} | SHAFT | fields
    return [approx(api.calculate(request)["safety_factor"])]


def factors(reply):
    assert "columns" in reply, reply
    return reply["columns"]["safety_factor"]


@pytest.mark.parametrize(
    "content",
    [
        ",Bending [N*m],,Torsion [kN*m],\nCase,Mean,Amplitude,Mean,Amplitude\nA,20,100,0.05,0.2",
        "Bending,,Torsion,\nMean,Amplitude,Mean,Amplitude\nN*m,N*m,N*m,N*m\n20,100,50,200",
        "Moments in kN m\nBending mean,Bending amplitude,Torsion mean,Torsion amplitude\n0.02,0.1,0.05,0.2",
        "Bending mean,Bending amplitude,Torsion mean,Torsion amplitude,Unit\n0.02,0.1,0.05,0.2,kN*m",
        "Bending mean,Bending amplitude,Unit,Torsion mean,Torsion amplitude,Unit\n0.02,0.1,kN*m,50,200,N*m",
        f"Ø n [rpm],{HEADINGS}\n1500,20,100,50,200",
        "Mm [N*m],Ma [N*m],Tm [N*m],Ta [N*m]\n20,100,50,200",
        f"Diameter: 30\nLoad case,Speed [rpm],Cycles,Position [mm],{HEADINGS}\n1,1500,1e6,120,20,100,50,200\n# end",
    ],
)
def test_load_cases_are_read_as_people_have_them(api, content):
    assert factors(batch(api, content, SHAFT)) == alone(api)


@pytest.mark.parametrize(
    ("headings", "given"),
    [
        ("Kt,Kts", {"stress_concentration": {"bending": 1.6, "torsion": 2.6}}),
        ("Kf,Kts", {"notch": {"bending": 1.6}, "stress_concentration": {"torsion": 2.6}}),
        ("Kf bending,Kf (torsion)", {"notch": {"bending": 1.6, "torsion": 2.6}}),
    ],
)
def test_torsion_has_notch_factors_of_its_own(api, headings, given):
    reply = batch(api, f"{HEADINGS},{headings}\n20,100,50,200,1.6,2.6", SHAFT)
    assert (factors(reply), "unused_input" in codes(reply)) == (alone(api, factors=given), False)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Kerbzahl", "2"),
        ("Kfb", "2"),
        ("Service factor", "1.5"),
        ("Mx", "300"),
        ("Extra", "300 N*m"),
        ("S11", "80"),
        ("Bore [mm]", "20"),
        ("d", "20"),
        ("Ø [mm]", "20"),
        ("⌀", "20"),
        ("Shaft Ø [mm]", "20"),
        ("Blank [mm]", "120"),
        ("T [°C]", "400"),
        ("Ta", "400"),
        ("Hot strength", "300"),
        ("Finish", "as forged"),
        ("Notch", "keyseat"),
        ("Min. safety factor", "2"),
        ("Multiplier", "2"),
    ],
)
def test_a_column_that_could_change_a_check_is_refused_unless_ignored(api, heading, cell):
    content = f"{HEADINGS},{heading}\n20,100,50,200,{cell}"
    assert refusal(batch(api, content, SHAFT)).startswith("column E")
    reply = batch(api, content, SHAFT, ignore=heading)
    assert (factors(reply), taken_for(reply)[heading]) == (alone(api), "ignored")


@pytest.mark.parametrize(
    "title",
    [
        "Kf = 2",
        "Stress concentration factor 2.5",
        "Temperature: 400 °C",
        "Axial force,20 kN",
        "Steady torsion 150 MPa in all cases",
        "Load factor 1.5 to be applied",
        "Diameter = 20 mm",
        "Surface finish: forged",
        "Units: imperial",
    ],
)
def test_so_is_a_title(api, title):
    content = f"{title}\nBending mean,Bending amplitude\n20,100"
    case = SHAFT | {"loads": {}}
    assert refusal(batch(api, content, case)).startswith("row 1")
    assert factors(batch(api, content, case, ignore="row 1")) == alone(api, loads={"bending": LOADS["bending"]})


@pytest.mark.parametrize(
    "content",
    [
        "Bending amplitude,Bending mean,Unit,Unit\n60,0,ksi,MPa",
        "Unit,Bending amplitude,Unit,Bending mean\nksi,60,MPa,0",
        "Unit,Bending amplitude,Unit,Bending mean,Unit,Pressure\nksi,60,MPa,0,psi,3",
    ],
)
def test_columns_of_units_that_could_be_about_other_figures_are_refused(api, content):
    assert "not clear which figures" in refusal(batch(api, content))


@pytest.mark.parametrize("label", ["Stock", "Specimen diameter [mm]", "Strain hardening coefficient [MPa]", "Ø Preis"])
def test_what_says_nothing_of_a_materials_strength_is_a_label(api, label):
    assert strengths(materials(api, f"Name,Rm,{label}\nA,600,12")) == [(600, None)]


def test_a_smaller_unit_that_a_title_only_mentions_is_asked_about(api):
    content = "shaft_Nmm.csv\nBending amplitude,Bending mean\n500,0"
    assert "not clear whether Nmm is the unit" in refusal(batch(api, content, SHAFT))


def test_a_second_table_is_not_read_under_the_first_heading(api):
    content = "Bending mean [MPa],Bending amplitude [MPa]\n0,100\nTorsion mean [MPa],Torsion amplitude [MPa]\n0,200"
    assert refusal(batch(api, content)).startswith("row 3")


def test_a_bare_load_beside_one_in_kilonewtons_is_asked_about(api):
    by_column = "Bending amplitude,Case,Bending mean,Unit,Speed,Unit\n2,A,0.1,kN*m,1500,rpm"
    assert "'Bending amplitude' has no unit" in refusal(batch(api, by_column, SHAFT))
    assert refusal(batch(api, "Axial mean,Axial amplitude\nkN,\n10,300", SHAFT)).startswith("column B")
    assert factors(batch(api, "Axial mean,Axial amplitude [kN]\n0,30", SHAFT))


def test_a_load_case_that_was_left_blank_or_starts_like_a_comment_is_still_one(api):
    reply = batch(api, f"Case,{HEADINGS}\n#1,20,100,50,200\nEmergency stop,,,,\n---,---,---,---,---", SHAFT)
    assert (reply["rows"], reply["invalid_rows"]) == (3, 2)


def test_a_table_that_is_sent_back_carries_its_files_units_and_warnings(api):
    request = {"material": STEEL, "stresses": {"bending": {"mean": 0}}}
    content = "Stresses in ksi\nCase,Bending amplitude\nRückwärts,20\n".encode("cp1252")
    response = upload(api, "/batches/safety-factor", request, content, writing.CSV)
    (row,) = from_csv(response.data)
    assert row["Bending amplitude [ksi]"] == "20"
    assert {"encoding_guessed", "unused_columns"} <= set(row["warnings"].split())
    assert json.loads(response.headers["Batch-Summary"])["read_as"]["columns"][1]["unit_from"] == "row 1"
    workbook = upload(api, "/batches/safety-factor", request, content, writing.XLSX).data
    assert any("windows-125" in str(row[1].value) for row in from_xlsx(workbook, "Read as"))
    again = upload(api, "/batches/safety-factor", request, workbook).json
    assert (factors(again), taken_for(again)["passes"]) == ([approx(float(row["safety_factor"]))], "replaced")


def test_the_header_of_a_wide_table_stays_short(api):
    content = "Bending amplitude [MPa]" + "".join(f",Remark {at}" for at in range(400)) + "\n100" + ",x" * 400
    request = {"material": STEEL, "stresses": {"bending": {"mean": 0}}}
    header = upload(api, "/batches/safety-factor", request, content.encode(), writing.CSV).headers["Batch-Summary"]
    assert (len(header) < 4000, json.loads(header)["read_as"]["shortened"]) == (True, True)
