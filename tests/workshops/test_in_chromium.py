import csv
import math

import pytest
from playwright.sync_api import expect

from fleet.samples import LOGS
from fleet.workshops import answering, facilitation
from fleet.workshops.models import Sheet
from tests.browser import wait_for_charts
from tests.workshops.room import box_at, schedule

expect.set_options(timeout=30_000)


def join(page, code, name):
    page.goto(f"/join/?code={code}")
    page.fill("[name=name]", name)
    page.click("#join button")
    page.wait_for_url("**/room/")


def fill(page, texts):
    for key, text in texts.items():
        if key in ("pattern", "response", "share"):
            page.check(f"[name={key}][value='{text}']")
        else:
            page.fill(f"[name={key}]", text)


def solutions(name, key, steps):
    sheet = Sheet.objects.get(trainee__name=name, key=key)
    return {box.key: box.solution for step in answering.steps_of(sheet)[steps] for box in step.boxes}


def wait_for(page, status):
    expect(page.locator("#sheet")).to_have_attribute("data-status", status)


def test_a_facilitator_and_two_trainees_go_from_joining_to_exported_marks(visit, facilitator):
    desk = visit(facilitator)
    desk.on("dialog", lambda dialog: dialog.accept())
    desk.goto("/workshops/new/")
    desk.fill("[name=school]", "Flying Training School")
    desk.get_by_label("MTT 2 and Test").check()
    rivets = desk.locator("[name=exercises][value=rivets]")
    expect(rivets).not_to_be_checked()  # it belongs to the plan of MTT 1
    rivets.check()
    desk.get_by_role("button", name="Save").click()
    code, workshop_url = desk.inner_text(".join-code"), desk.url
    phone, laptop = visit(width=375, height=740), visit()
    join(phone, code, "trainee A")
    join(laptop, code, "trainee B")

    phone.get_by_role("link", name="Rivets, censored").click()
    expect(phone.locator("#saving")).to_have_text("All answers are saved.")
    fill(phone, {box_at(Sheet.objects.get(), "order", 49): "2"})
    phone.click("#check")
    expect(phone.locator("#sheet")).to_contain_text("ignored the suspensions")
    fill(phone, solutions("trainee A", "rivets", slice(1)))
    phone.click("#check")
    phone.click("#next")
    expect(phone.locator(".step h2")).to_contain_text("Reverse rank")

    desk.goto(workshop_url + "board/")
    expect(desk.locator(".seats li").first).to_contain_text("1/10")
    expect(desk.locator(".mistakes")).to_contain_text("Suspensions ignored")
    desk.goto(workshop_url)
    desk.get_by_role("button", name="Open the test").click()
    for page, name, steps in ((phone, "trainee A", 10), (laptop, "trainee B", 6)):
        page.get_by_role("link", name="Go to the test").click()
        wait_for(page, "saved")
        fill(page, solutions(name, "test", slice(steps)))
        wait_for(page, "saved")
        assert "Right" not in page.inner_text("#sheet")
    # β from the sums that the page makes of the trainee's own answers, with the box as the calculator.
    sxy, sxx = (laptop.inner_text(f"[data-own={name}]") for name in ("sxy", "sxx"))
    fill(laptop, {"beta": f"{sxy} / {sxx}"})
    laptop.keyboard.press("Enter")
    wait_for(laptop, "saved")

    desk.get_by_role("button", name="Close and mark the test").click()
    desk.get_by_role("button", name="Reveal marks and solutions").click()
    expect(laptop.locator("h1")).to_have_text("trainee B: 70 out of 100")
    desk.get_by_role("link", name="See the marks").click()
    with desk.expect_download() as download:
        desk.get_by_role("link", name="CSV").click()
    with download.value.path().open(encoding="utf-8-sig") as file:
        marks = {row["Name"]: float(row["Mark (of 100)"]) for row in csv.DictReader(file)}
    assert marks == {"trainee A": 100, "trainee B": 70}


def test_answers_typed_without_a_connection_are_named_kept_and_sent_later(browser, live_server, facilitator):
    workshop = schedule(facilitator)
    facilitation.open_test(workshop)
    # Not through `visit`, for which a failed request is a fault.
    with browser.new_context(base_url=live_server.url) as context:
        page = context.new_page()
        join(page, workshop.long_code, "trainee A")
        page.goto("/room/test/")
        context.set_offline(True)
        fill(page, {"beta": "1.5"})
        expect(page.locator("#saving")).to_contain_text("Not yet saved: Shape parameter β")
        context.set_offline(False)
        wait_for(page, "saved")

        context.set_offline(True)
        fill(page, {"alpha": "๘๐๐"})
        wait_for(page, "offline")
        page.close()
        context.set_offline(False)
        page = context.new_page()
        page.goto("/room/test/")
        wait_for(page, "saved")
        assert [page.input_value(f"[name={key}]") for key in ("beta", "alpha")] == ["1.5", "๘๐๐"]

        sums = {"(2-0,3)/(8+0.4)": "0.202381", "ln(ln(1/(1−๐.๕": "-0.366513", "exp(−−2^2/2)": "7.38906"}
        left_alone = {text: text for text in ("-1,929", "2,456.2", "2.456,2", "2 456", "25%", "1/0", "ln(")}
        for text, result in (sums | left_alone).items():
            assert page.evaluate("text => Sums.workedOut(text)", text) == result
    assert {key: answer["text"] for key, answer in Sheet.objects.get().answers.items()} == {
        "beta": "1.5",
        "alpha": "๘๐๐",
    }


def test_a_log_of_one_part_can_pass_the_questions_that_offer_one_choice(visit, facilitator):
    page = visit()
    join(page, schedule(facilitator).long_code, "trainee A")
    page.goto("/room/exercises/final/log/")
    page.set_input_files("[name=file]", LOGS / "c130h_601sqn.csv")
    page.get_by_role("button", name="Use my log").click()
    wait_for(page, "saved")
    page.goto("/room/exercises/final/?step=frequency")
    page.get_by_label("PUMP HOUSING ASSY.").check()
    expect(page.locator("[data-box=most]")).to_have_attribute("data-verdict", "right")


def test_the_lessons_move(visit, viewer):
    page = visit(viewer, width=375, height=740)
    page.goto("/lessons/shape/")
    assert wait_for_charts(page) == 4
    page.fill("[name=beta]", "0.5")
    expect(page.locator(".zone:visible")).to_have_text("Infant mortality")
    height, expected = "document.querySelector('.chart-plot').data[1].y[0]", 0.5 / 1200 / math.e  # β / (α e)
    page.wait_for_function(f"() => {height} < {2 * expected}")
    assert page.evaluate(height) == pytest.approx(expected)

    page.goto("/lessons/design/")
    page.fill("[name=age]", "5000")
    expect(page.locator("[data-text=working]")).to_contain_text("36.8%")

    page.goto("/lessons/suspensions/")
    expect(page.locator("[data-text=beta]")).to_have_text("1.93")
    page.click(".switches label")
    expect(page.locator("[data-text=beta]")).not_to_have_text("1.93")


def test_sums_are_read_as_typed_and_points_appear_on_the_paper(visit, facilitator):
    page = visit()
    join(page, schedule(facilitator).short_code, "trainee A")
    page.goto("/room/exercises/gearbox-failures/")
    sums = ["exp(-1500/3,000)", "(1,125-0,3)/8,4", "ln(1,234.5)", "EXP(-((50/100)^2))", "1,929"]
    values = page.evaluate("sums => sums.map(Sums.evaluate)", sums)
    assert values == pytest.approx([math.exp(-0.5), 0.825 / 8.4, math.log(1234.5), math.exp(-0.25), 1.929])

    fill(page, solutions("trainee A", "gearbox-failures", slice(1)))
    page.click("#check")
    page.click("#next")
    wait_for_charts(page)
    fill(page, dict([*solutions("trainee A", "gearbox-failures", slice(1, 2)).items()][:2]))
    page.click("#check")
    expect(page.locator(".own-paper .point")).to_have_count(2)
