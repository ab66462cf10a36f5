"""What the reader asks, as the preview and the API put it."""

from fleet.imports.preview_lists import PreviewList
from fleet.records.models import Record
from tests.imports.uploading import (
    act,
    ages,
    installed_list,
    log,
    page_of,
    preview,
    removals,
    run_upload_jobs,
    save,
    store,
    text_of,
)
from tests.people import api_of, client_of

PLAIN = "Part_Number,Description,Serial_Number,Interval,TSO"


def with_codes(*codes, first=1):
    rows = [f"100-1,PUMP,S{age},1000 FH,{age},{code}" for age, code in enumerate(codes, first)]
    return log(rows, f"{PLAIN},Status")


def states():
    return list(Record.objects.order_by("age").values_list("failed", flat=True))


def test_each_value_is_shown_with_its_count_and_the_answer_is_remembered(engineer, outsider):
    upload = preview(engineer, with_codes("K1", "K2", "K1"))
    [question] = upload.summary["questions"]
    keys = {each["text"].upper(): f"answer:{each['key']}" for each in question["values"]}
    assert [each["rows"] for each in question["values"]] == [2, 1]
    page = page_of(engineer, upload)
    assert ("Save and continue" in page, "Save and accept" in page, keys["K2"] in page) == (True, False, True)

    save(engineer, upload, accept=False, **{keys["K1"]: "failed", keys["K2"]: "suspended"})
    save(engineer, upload)
    store(engineer, with_codes("K2", "K1", first=4))
    assert states() == [True, False, True, False, True]
    assert not preview(outsider, with_codes("K2", "K1")).can_be_accepted
    [later] = preview(engineer, with_codes("K1", "K3", first=6)).summary["questions"]
    assert [each["text"].upper() for each in later["values"]] == ["K3"]


def test_a_program_answers_the_same_question(engineer):
    url, api = f"/api/v1/imports/{preview(engineer, with_codes('K1', 'K2')).pk}/", api_of(engineer)
    [question] = api.get(url).json()["preview"]["questions"]
    assert question["key"] == "answers"

    answers = [{"key": each["key"], "value": "failed"} for each in question["values"]]
    assert api.post(f"{url}options/", {"answers": [answers[0] | {"value": "broken"}]}).status_code == 400
    period = {"start": "2020-01-01", "end": "2020-12-31"}
    api.post(f"{url}options/", {"answers": answers, "period": period, "only_parts": ["100-1"]})
    run_upload_jobs()
    upload = api.get(url).json()
    assert (upload["can_be_accepted"], upload["options"]["answers"]) == (True, answers)
    assert upload["preview"]["period"] == period | {"only_parts": ["100-1"]}


def test_unused_columns_and_the_assumed_state_are_said_above_the_button(engineer):
    upload = preview(engineer, log(["100-1,PUMP,S1,1000 FH,10,Somchai"], f"{PLAIN},Mechanic"))
    page = page_of(engineer, upload)

    assert {each["message"]["code"] for each in upload.summary["notes"]} == {"all-failures", "unused-columns"}
    assert page.index("Mechanic") < page.index("Save and accept")
    [sheet] = api_of(engineer).get(f"/api/v1/imports/{upload.pk}/sheets/").json()["results"]
    assert sheet["unused_columns"] == [5]


def test_a_sum_is_chosen_when_mapping_and_shown_in_the_preview(engineer):
    upload = preview(engineer, log(["PUMP,1000 FH,5200,5450"], "Thing,Limit,Was,Became"))
    columns = {"name": 0, "interval": 1, "usage_at_install": 2, "usage_at_removal": 3}
    act(engineer, upload, "sheets/0", holds="removals", header_row=2, age_sum="off-minus-on", **columns)

    assert "age-sum" in [each["message"]["code"] for each in upload.summary["notes"]]
    assert PreviewList(upload, "sheets")[0]["mapping"]["age_sum"] == "off-minus-on"
    save(engineer, upload)
    store(engineer, log(["PUMP,1000 FH,100,130"], "Thing,Limit,Was,Became"))
    assert ages() == [30, 250]


def test_a_file_sent_from_the_survivors_page_holds_no_failure(engineer):
    assert "These units did not fail" in text_of(client_of(engineer).get("/uploads/?holds=installed"))
    upload = preview(engineer, log(["100-1,PUMP,S1,1000 FH,10"], PLAIN, "C-130H"), survivors="on")
    act(engineer, upload, "start-again")
    save(engineer, upload)

    assert states() == [False]


def test_serials_on_the_installed_list_are_a_reason_to_ask(engineer, outsider):
    store(engineer, installed_list(10, 20))
    content = log(["100-1,PUMP,I0,1000 FH,110", "100-1,PUMP,I1,1000 FH,120"], PLAIN, "C-130H")
    assert preview(outsider, content).can_be_accepted
    assert preview(engineer, log(removals(1))).can_be_accepted

    upload = preview(engineer, content)
    assert "2 of their 2 serials are on the list" in page_of(engineer, upload)
    save(engineer, upload, accept=False, **{"answer:kind:": "installed"})
    save(engineer, upload)
    assert (ages(), set(states())) == ([110, 120], {False})
