"""The 3D views, drawn by plotly under the content security policy, with a real worker."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.stack


def test_an_engineer_clicks_a_face_sees_its_path_and_saves_it(sign_in):
    page = sign_in("engineer")
    page.goto("/meshes/gadget-body-square/")
    canvas, outcome = page.locator("#view canvas").first, page.locator("#outcome")
    size = canvas.bounding_box()
    top = {"x": size["width"] / 2, "y": size["height"] * 0.4}
    canvas.click(position=top, force=True)
    expect(outcome).to_contain_text("covers 100.0%")
    expect(page.locator("[name=faces]")).to_have_value("[0,1]")
    canvas.click(position=top, force=True)  # through the path that is now drawn on it
    expect(outcome).to_have_text("No face is picked yet.")
    page.get_by_role("button", name="Add the largest area").click()
    page.get_by_label("Name").fill("lid")
    page.get_by_role("button", name="Save the area").click()
    expect(page.get_by_role("link", name="lid", exact=True)).to_have_attribute(
        "aria-current", "page"
    )


def test_an_engineer_plays_an_arm_path(sign_in):
    page = sign_in("engineer")
    page.goto("/admin/planning/armpath/")
    page.get_by_role("link", name="The pallet of Workshop in 3D").click()
    page.get_by_role("link", name="12", exact=True).click()
    expect(page.get_by_text("The tool travels")).to_be_visible()
    expect(page.locator("#view canvas").first).to_be_visible()
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#moment")).to_have_value("149")
