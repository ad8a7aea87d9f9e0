"""Shigley's countershaft in Chromium: from an empty form to its report."""

SEGMENTS = ((1.25, 1), (0.5, 1.4), (1.75, 1.625), (4, 2), (2.25, 1.625), (0.5, 1.4), (1.25, 1))
TYPED = {
    "material": "42CrMo4+QT",
    "fillet_radius": "0.16",
    "gravity": "none",
    "bearings.0.position": "0.75",
    "bearings.1.position": "10.75",
    "elements.0.type": "gear",
    "elements.0.position": "2.75",
    "elements.0.pitch_diameter": "12",
    "elements.1.type": "gear",
    "elements.1.position": "8.5",
    "elements.1.pitch_diameter": "2.666",
}


def test_the_countershaft_is_drawn_as_it_is_typed_and_goes_to_its_report(visit):
    user = visit()
    page = user.page
    user.press("Shaft")
    user.choose("US")
    user.fill(TYPED)
    for index, (length, diameter) in enumerate(SEGMENTS):
        if index > 2:
            user.press("Add a segment")
            assert page.evaluate("document.activeElement.name") == f"segments.{index}.length"
        user.fill({f"segments.{index}.length": str(length), f"segments.{index}.diameter": str(diameter)})
    user.fill({"elements.0.torque": "3240", "elements.1.torque": "3240"})
    page.locator(".drawing figcaption", has_text="out of balance").wait_for()
    user.fill({"elements.1.torque": ""})
    page.reload()
    page.locator('.drawing img[alt*="Torque, Deflection"]').wait_for()
    assert "1776\u00a0lbf" in page.evaluate(
        "src => new TextDecoder().decode(Uint8Array.from(atob(src.split(',')[1]), one => one.charCodeAt(0)))",
        page.get_attribute(".drawing img", "src"),
    )

    user.press("Calculate")
    factor = user.text(".answer strong")
    user.follow("Open as a check")
    assert user.text(".answer strong") == factor
    page.go_back()
    user.save("Countershaft")
    user.page.get_by_role("link", name="US", exact=True).click()
    assert all(words in user.report() for words in (factor, "The shaft and its loads", "1776", "± 3650"))


def test_the_example_goes_to_its_report(visit):
    user = visit()
    user.press("Shaft")
    user.follow("A countershaft with two spur gears")
    user.save("Countershaft")
    assert "The keyseat at 215.9 mm governs" in user.report()
