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
