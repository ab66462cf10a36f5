from django.utils import timezone

from tests.browser import wait_for_charts
from tests.factories import add_records, make_part
from tests.people import make_squadron
from tests.ranking.fleets import add_simulated


def test_a_reviewer_goes_from_the_wings_to_a_part_its_advice_and_a_frozen_review(
    visit, headquarters, squadron, other_squadron
):
    pump = make_part("PUMP")
    lives = {squadron: 1200, other_squadron: 600, make_squadron("401 Squadron", "Wing 4"): 1200}
    for seed, (each, alpha) in enumerate(lives.items()):
        add_simulated(pump, each, alpha, seed=seed)
    add_records(pump, squadron, installed=[100, 600, 950], observed_on=timezone.localdate())
    page = visit(headquarters)

    page.get_by_role("button", name="Report").click()
    page.get_by_role("link", name="Wings side by side").click()
    assert "Shorter life" in page.inner_text("#table-wings")
    page.get_by_role("link", name="PUMP").click()
    wait_for_charts(page)
    assert page.locator("#chart-groups-paper .legendtext").all_text_contents() == [
        "Wing 1",
        "Wing 4",
        "Wing 6",
    ]
    with page.expect_download() as image:
        page.locator("#chart-groups-paper [data-save-chart]").click()
    assert image.value.path().read_bytes().startswith(b"\x89PNG")

    page.get_by_role("link", name="Advice and forecast").click()
    assert page.get_attribute("[data-advice]", "data-advice") == "shorten"
    page.get_by_label("C-130H: hours a month").fill("30")
    page.locator("#forecast").get_by_role("button", name="Forecast").click()
    assert "no shortage" in page.inner_text("#forecast-answer")
    assert wait_for_charts(page) == 2

    page.get_by_role("button", name="Report").click()
    page.get_by_role("link", name="Reviews").click()
    page.get_by_label("Name").fill("First quarter")
    page.get_by_role("button", name="Save as a review").click()
    page.wait_for_selector("#no-moves")
    add_records(pump, squadron, [3.5])
    page.reload()
    page.locator("#table-moves").get_by_role("link", name="PUMP").click()
    assert "3.5" in page.inner_text("#table-changes")

    page.goto("/?tab=chart")
    wait_for_charts(page)
    page.locator("#chart-glance .scatterlayer .point").click(force=True)
    page.wait_for_url(f"**/parts/{pump.pk}/")
    page.goto("/brief/")
    assert wait_for_charts(page) == 1
    assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 3
