from tests.aircraft.made_up import hours_file, installed_file, month, month_end, parts_file, worsening_log
from tests.browser import wait_for_charts
from tests.imports.uploading import store_quickly

PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).first.click()


def test_from_a_months_hours_to_a_closed_finding(visit, engineer):
    units = ["100-1,PUMP,A1,1,P1,1000 FH,950", "100-1,PUMP,A2,1,P2,1000 FH,100"]
    for content in (
        worsening_log(48, 2, 2),
        hours_file(48, 2),
        parts_file(),
        installed_file(month_end(2), *units),
    ):
        store_quickly(engineer, content)
    page = visit(engineer)

    page.goto("/aircraft/hours/")
    page.locator("[name=aircraft-0]").evaluate(PASTE, "Aircraft\tHours\r\nA2\t25\r\nA1\t62\r\n")
    assert page.input_value("[name=hours-0]") == "62"
    page.check("[name=is_complete]")
    press(page, "Save")

    [row] = page.locator("#table-due tbody tr").all_inner_texts()
    assert "P1" in row
    assert "Overdue" in row
    press(page, "Remove and replace", "link")
    page.fill("[name=removed_on]", str(month_end(1)))
    page.get_by_label("Yes, it failed").check()
    page.fill("[name=reason]", "Seized")
    page.fill("[name=new_serial]", "P3")
    press(page, "Save")
    assert "past the interval" in page.inner_text(".doubts")
    press(page, "It is right: save it as typed")
    assert "recorded at 1,012\xa0hours" in page.inner_text("main")
    assert page.locator("#table-due").count() == 0

    page.goto("/monitoring/")
    assert wait_for_charts(page) == 1
    # Eleven bad months of three, and the removal just typed.
    assert page.locator("#table-alerts tbody td").nth(3).inner_text() == "34"
    press(page, "Open a finding", "link")
    page.fill("[name=owner]", "Hydraulics shop")
    page.fill("[name=due_on]", str(month(-2)))
    press(page, "Save")

    page.fill("[name=root_cause]", "A bad batch of seals")
    page.fill("[name=acted_on]", str(month(0)))
    page.select_option("[name=status]", "closed")
    press(page, "Save")
    assert page.inner_text("#status") == "Closed"
    assert "too early to tell" in page.inner_text("#answer")
    page.goto("/monitoring/actions/")
    assert "No action is open" in page.inner_text("main")


def test_the_installed_grid_takes_a_paste_and_grows(visit, engineer):
    store_quickly(engineer, hours_file(3, 1))
    page = visit(engineer)

    page.goto("/aircraft/installed/")
    rows = [
        '100-1\t"PUMP, ""HOT"""\tA1\t1\tP1\t\t120\t1000 FH',
        "100-1\tPUMP HOT\tA2\t1\tP2\t\t80.5\t1000 FH",
    ]
    page.locator("#installed tbody input").first.evaluate(PASTE, "\n".join(rows))
    assert page.locator("#installed tbody tr").count() == 3
    assert page.locator("#installed tbody input").nth(1).input_value() == 'PUMP, "HOT"'
    press(page, "Check the list")
    page.get_by_role("button", name="Save and accept").click()
    page.wait_for_selector("#undo", state="attached")

    page.goto("/aircraft/installed/")
    ages = [
        page.locator("#installed tbody tr").nth(row).locator("input").nth(6).input_value() for row in (0, 1)
    ]
    assert ages == ["120", "80.5"]
