import io

import openpyxl
import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile

from fleet.jobs.models import Job
from fleet.jobs.running import run_waiting_jobs
from fleet.workshops import answering, facilitation, uploads
from fleet.workshops.models import Upload
from tests.support import DATA
from tests.workshops.room import Attendee, schedule

FINAL = "/room/exercises/final/"
HEADER = "Part_Number,Description,Interval,TSO\n"


@pytest.fixture
def attendee(facilitator):
    return Attendee(schedule(facilitator))


def submit(attendee, **posted):
    response = attendee.post(FINAL + "log/", posted)
    run_waiting_jobs()
    return attendee.get(response.url, follow=True) if response.status_code == 302 else response


def upload(attendee, content, name="log.csv"):
    return submit(
        attendee, file=SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
    )


def log_of(*ages, name="PUMP", interval="500 FH"):
    return HEADER + "".join(f"P-1,{name},{interval},{age}\n" for age in ages)


def test_the_f16_log_gives_the_published_deliverables(attendee):
    submit(attendee, sample="")
    sheet = attendee.open("final")
    # From the MTT's workshop: 14 parts, 7 of them fitted, and the wick's α of 109.702.
    published = {"all-parts": "14", "all-removals": "50", "fitted-parts": "7", "fitted-removals": "39"}
    boxes = attendee.send(sheet, published | {"alpha": "109.7"}).json()["boxes"]
    assert [box["verdict"] for box in boxes.values()] == ["right"] * 5
    steps = answering.steps_of(sheet)
    assert "WATER" in steps[3].boxes[0].choices[steps[3].boxes[0].solution]
    for step in steps:
        assert attendee.get(FINAL, {"step": step.key}).context["step"] == step
    assert len(attendee.solve(sheet)["settled"]) == 10


def test_a_trainees_log_gives_its_workbook_and_touches_no_record(attendee):
    upload(attendee, (DATA / "c130h_601sqn.xlsx").read_bytes(), "601.xlsx")
    assert "1.2148" in attendee.get(FINAL, {"step": "regression"}).text
    book = openpyxl.load_workbook(io.BytesIO(attendee.get(FINAL + "workbook/").getvalue()), data_only=True)
    assert pytest.approx(2456.222177) in [cell for sheet in book for row in sheet.values for cell in row]
    for package in ("records", "imports", "ranking"):
        models = apps.get_app_config(package).get_models()
        assert [model for model in models if model.objects.exists()] == []
    assert not Upload.objects.exists()
    neighbour = Attendee(attendee.trainee.workshop)
    assert neighbour.get(FINAL).url == FINAL + "log/"
    assert neighbour.get(FINAL + "workbook/").status_code == 404


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"%PDF-1.7", "PDF"),
        (b"x" * (uploads.MOST_BYTES + 1), "at most 1 MB"),
        (log_of(*range(1, 2002)), "2,000 units"),
        (log_of(10, 20), "nothing to fit"),
        (log_of(10, 10, 10), "nothing to fit"),
        ("a,b\nc,d\n", "Choose the columns"),
    ],
    ids=["pdf", "large", "long", "two failures", "one age", "no columns"],
)
def test_an_unusable_log_is_explained_and_the_earlier_work_is_kept(attendee, content, reason):
    submit(attendee, sample="")
    sheet = attendee.open("final")
    assert reason in upload(attendee, content).text
    assert attendee.open("final") == sheet


def test_the_readers_question_is_put_to_the_trainee(attendee):
    page = upload(attendee, log_of(10, 20, 35, interval=""))
    assert page.context["upload"].question["key"] == "unit"
    assert "cycles" in submit(attendee, answer="cycles").text
    assert len(attendee.solve(attendee.open("final"))["settled"]) == 10


def test_a_failure_at_age_zero_and_markup_in_a_name_do_no_harm(attendee):
    upload(attendee, log_of(0, 10, 20, 35, name="<script>PUMP"))
    for step in answering.steps_of(attendee.open("final")):
        assert "<script>PUMP" not in attendee.get(FINAL, {"step": step.key}).text


def test_one_file_is_read_at_a_time_and_reading_it_twice_changes_nothing(attendee):
    attendee.post(FINAL + "log/", {"sample": ""})
    assert "still being read" in attendee.post(FINAL + "log/", {"sample": ""}).text
    assert "Reading f16" in attendee.get(FINAL + "reading/").text
    run_waiting_jobs()
    sheet = attendee.open("final")
    uploads.read(**Job.objects.get().arguments)
    assert attendee.open("final") == sheet


def test_the_sandbox_cannot_be_used_to_solve_the_test(attendee):
    facilitation.open_test(attendee.trainee.workshop)
    assert attendee.post(FINAL + "log/", {"sample": ""}).url == "/room/"
    assert not Job.objects.exists()


def test_a_log_with_unknown_headers_is_mapped_like_any_upload(attendee):
    page = upload(attendee, "thing,figure\nPUMP,10\nPUMP,20\nPUMP,35\n")
    assert f"{FINAL}columns/0/" in page.text
    chosen = {"holds": "removals", "header_row": 1, "name": 0, "age": 1, "age_unit": "hours"}
    attendee.post(FINAL + "columns/0/", chosen)
    run_waiting_jobs()
    assert [row["age"] for row in attendee.open("final").problem["rows"]] == [10, 20, 35]
    assert not Upload.objects.exists()


def test_the_columns_of_a_readable_log_can_be_checked_first(attendee):
    page = submit(
        attendee, file=SimpleUploadedFile("log.csv", log_of(10, 20, 35).encode()), columns_first="on"
    )
    assert page.context["form"]["age"].value() == 3
    assert not attendee.trainee.sheets.exists()


def test_no_step_shows_a_later_steps_answer(attendee):
    submit(attendee, sample="")
    # The wick's α is 109.7, asked at the sixth step; its B5 is 4.33, asked at the eighth.
    pages = [attendee.get(FINAL, {"step": step.key}) for step in answering.steps_of(attendee.open("final"))]
    assert not any("109.7" in page.text or "workbook/" in page.text for page in pages[:5])
    assert "B5" not in pages[6].text.replace("&#x27;", "")
