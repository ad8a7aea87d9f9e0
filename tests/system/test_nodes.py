"""In Chromium, two listings of a solver become a factor for each node, and the worst one a report."""

from tests.meshes.made import HIGH, LOW, ansys


def test_two_load_steps_go_to_the_report_of_the_worst_node(visit, tmp_path):
    user = visit()
    user.press("FE nodes")
    for control, nodes in (("file", HIGH), ("second_file", LOW)):
        (path := tmp_path / f"{control}.lis").write_text(ansys(nodes))
        user.page.set_input_files(f"#{control}", path)
    user.page.get_by_text("Give the limits outright").click()
    user.fill({"unit": "MPa", "limits.x": "300", "limits.xy": "180", "mean_sensitivity": "0.25"})
    user.press("Check the nodes")
    assert user.text(".answer strong") == "1.46"
    assert len(user.download("As CSV").read_text().splitlines()) == 3
    user.follow("Node 7")
    assert (user.text(".answer strong"), user.value("means.zx")) == ("1.46", "-15")
    user.save("Bracket, node 7")
    report = user.report()
    assert "the joining is ours" in report and "From file.lis and second_file.lis" in report


def test_nodes_that_were_left_out_of_one_file_are_not_left_out_of_the_next(visit, tmp_path):
    user = visit()
    user.press("FE nodes")
    for name in ("bracket.lis", "lever.lis"):
        (tmp_path / name).write_text(ansys(HIGH))
    user.page.get_by_text("Pick steps, leave out nodes").click()
    user.fill({"material": "C45", "unit": "MPa", "ratio": "0", "exclude": "7"})
    user.page.set_input_files("#file", tmp_path / "bracket.lis")
    user.press("Check the nodes")
    assert "Left out" in user.text(".results")
    user.page.set_input_files("#file", tmp_path / "bracket.lis")
    assert user.value("exclude") == "7"
    user.page.set_input_files("#file", tmp_path / "lever.lis")
    assert user.value("exclude") == ""
