from fleet.records.models import RecordKind
from tests.browser import refused_questions
from tests.factories import add_records


def test_sending_one_form_of_survivors_asks_before_it_drops_the_other(visit, engineer, record):
    page = visit(engineer)
    page.goto(f"/parts/{record.part_id}/survivors/")
    questions = refused_questions(page)
    page.fill("[name=reached-count]", "12")
    page.get_by_role("button", name="Add these units").click()
    page.get_by_text("Units added as having reached TBO: 12.").wait_for()
    assert questions == []

    page.fill("[name=units-0-age]", "300")
    page.fill("[name=reached-count]", "1")
    page.get_by_role("button", name="Add these units").click()
    page.get_by_role("button", name="Save the list").click()
    assert questions == [
        "The list of installed units is not saved yet. Go on without it?",
        "The units that reached TBO are not added yet. Go on without them?",
    ]
    assert page.input_value("[name=units-0-age]") == "300"
    assert record.part.records.exclude(kind=RecordKind.REMOVAL).count() == 1


PASTE = """(input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def test_cells_pasted_from_excel_fill_the_rows_of_installed_units(visit, engineer, record):
    page = visit(engineer)
    page.goto(f"/parts/{record.part_id}/survivors/")
    page.locator("[name=units-0-age]").evaluate(PASTE, "5\n" * 101)
    assert page.is_visible("#paste-refused") and page.input_value("[name=units-0-age]") == ""
    page.locator("[name=units-0-age]").evaluate(PASTE, "120\tS1\r\n340\tS2\r\n5\r\n6\r\n1,200\r\n")
    page.get_by_role("button", name="Save the list").click()
    page.get_by_text("Row 5:").wait_for()
    page.get_by_role("button", name="It is right").click()
    page.get_by_text("Installed units added: 5.").wait_for()
    units = record.part.records.filter(kind=RecordKind.INSTALLED).order_by("pk").values_list("age", "serial")
    assert list(units) == [(120, "S1"), (340, "S2"), (5, ""), (6, ""), (1200, "")]


def test_headquarters_divides_the_survivors_of_a_proposed_split(visit, engineer, headquarters, record):
    part = record.part
    part.numbers.create(number="100-2")
    add_records(part, record.squadron, [70], part_number="100-2")
    add_records(part, record.squadron, reached=12, part_number="")
    page = visit(engineer)
    page.goto(f"/parts/{part.pk}/upkeep/")
    form = page.locator("form:has([name=new_name])")
    form.get_by_label("100-2").check()
    form.get_by_text("Propose it for every wing").click()
    form.get_by_label("Reason, for headquarters").fill("Another design")
    form.get_by_role("button", name="Send to headquarters").click()
    page.get_by_text("Your proposal has gone").wait_for()

    page = visit(headquarters)
    page.goto("/catalogue/proposals/")
    page.get_by_role("link", name="Split P/N 100-2").click()
    page.fill(".shares input", "5")
    page.get_by_role("button", name="Accept for every wing").click()
    page.get_by_text("The change is made for every wing.").wait_for()
    assert part.records.get(kind=RecordKind.REACHED).count == 7
