from fleet.records.models import RecordKind
from tests.browser import refused_questions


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
