"""Small logs, and the steps of an upload as its pages take them."""

import io

import xlsxwriter
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile

from fleet.imports import services
from fleet.imports.accepting import store_upload
from fleet.imports.models import Import
from fleet.imports.previewing import read_upload
from fleet.jobs.models import Job
from fleet.jobs.running import run_job
from fleet.logs import Row, export_layout
from fleet.records.models import Record
from tests.people import client_of

HEADER = "Part_Number,Description,Serial_Number,Install Date,Interval,TSO,Note"
TITLE = "TCI UNSCHEDULED C-130H 601SQDN"


def removal(number, age=None, note="", part="100-1,PUMP", interval="1000 FH"):
    age = 100 * number if age is None else age
    return f"{part},SN{number},2020-01-{number + 12},{interval},{age},{note}"


def removals(*numbers):
    return [removal(number) for number in numbers]


def log(rows, header=HEADER, title=TITLE):
    return "\n".join([title, header, *rows]).encode()


def installed_list(*ages, as_of=""):
    rows = [f"100-1,PUMP,I{number},1000 FH,{age},{as_of}" for number, age in enumerate(ages)]
    return log(
        rows, "Part_Number,Description,Serial_Number,Interval,TSO,As-of date", "INSTALLED UNITS C-130H"
    )


def workbook(sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return content.getvalue()


def run_upload_jobs():
    """The fits are left waiting: they are costly, and these tests look at records."""
    while job := Job.objects.filter(state="queued", kind__endswith="-upload").first():
        run_job(job.pk)


def preview(user, content, name="log.csv", **form):
    response = client_of(user).post("/uploads/", {"file": SimpleUploadedFile(name, content), **form})
    run_upload_jobs()
    return Import.objects.get(pk=response.url.split("/")[2])


def act(user, upload, action, **form):
    """Press a button, let its job run, and give the text of the page that follows."""
    client = client_of(user)
    response = client.post(f"/uploads/{upload.pk}/{action}/", form)
    assert response.status_code == 302, response.content.decode()
    run_upload_jobs()
    if action != "discard":
        upload.refresh_from_db()
    return text_of(client.get(response.url))


def store(user, content, name="log.csv"):
    upload = preview(user, content, name)
    act(user, upload, "accept")
    assert upload.state == "accepted", upload.refusal
    return upload


def store_quickly(user, content):
    """Without pages or fits."""
    upload = services.start(ContentFile(content, "log.csv"), user)
    read_upload(upload.pk, 1, user, lambda fraction: None)
    services.accept(upload, user)
    store_upload(upload.pk, 1, user, lambda fraction: None)
    return upload


def page_of(user, upload, tab=""):
    return text_of(client_of(user).get(f"/uploads/{upload.pk}/?tab={tab}"))


def text_of(response):
    assert response.status_code == 200
    return " ".join(response.content.decode().split())


def account(upload):
    """New, changed, duplicates and listed, which always make up the rows read."""
    counts = tuple(upload.summary[name] for name in ("new", "changed", "duplicates", "listed"))
    assert sum(counts) == upload.summary["rows_read"]
    return counts


def ages():
    return sorted(Record.objects.counted().values_list("age", flat=True))


def counted_rows():
    return [
        Row(
            *(each.part_number, each.part.name, each.age, each.part.unit, each.interval, each.failed),
            *(each.kind == "installed", each.count, each.serial, each.position, str(each.aircraft or "")),
            *(each.installed_on, each.removed_on, each.observed_on, each.failure_mode, each.note),
            *(each.squadron.name, each.aircraft_type.name),
        )
        for each in Record.objects.counted().order_by("age", "serial", "squadron")
    ]


def export():
    return workbook({"Records": [export_layout.headers(), *map(export_layout.cells, counted_rows())]})


def hours_table(*rows):
    """Each row is an aircraft, a year and its hours."""
    lines = [",".join(map(str, row)) for row in rows]
    return log(lines, "Aircraft,Year,Flying hours", "C-130H flying hours")


def parts_list(*rows):
    return log(rows, "Part_Number,Description,Interval,Quantity per aircraft", "C-130H parts list")


def save(user, upload, accept=True, **fields):
    """Send the preview's form with these fields changed."""
    return act(user, upload, "save", version=upload.version, **({"accept": ""} if accept else {}), **fields)
