from playwright.sync_api import expect

from tests.browser import wait_for_charts
from tests.studies.made import RIVETS


def test_a_user_pastes_a_sheet_changes_the_method_and_sees_the_charts(visit, engineer):
    page = visit(engineer)
    page.goto("/studies/")
    page.get_by_role("link", name="New study").click()
    page.fill("[name=name]", "Rivets")
    page.fill("[name=sheet]", RIVETS.replace(",", "\t"))
    page.get_by_role("button", name="Save and show the result").click()
    assert wait_for_charts(page) == 7
    expect(page.locator("[data-figure=beta]")).to_contain_text("1.93")

    page.click("#method summary")
    page.select_option("#method [name=method]", "rrx")
    with page.expect_navigation():
        page.get_by_role("button", name="Apply").click()
    assert wait_for_charts(page) == 7
    expect(page.locator("[data-figure=beta]")).to_contain_text("2.02")  # the DAE's regression on X

    address = page.url
    page.fill("#calculator input[type=number][name=at_age]", "94.998")  # its α
    page.click("#calculate")
    expect(page.locator("#calculator")).to_contain_text("reliability is 36.79%", timeout=60_000)
    page.get_by_role("link", name="Compare the distributions").click()
    page.wait_for_selector("#chart-distributions[data-drawn]")
    assert page.url == address
