"""Each preview is discarded again, so that it changes no other picture."""

from django.core.files.base import ContentFile

from fleet.accounts.models import Squadron, User
from fleet.imports import services
from fleet.imports.models import Import
from fleet.jobs.running import run_waiting_jobs
from fleet.records.models import AircraftType
from tests.pictures import picture

LOG = """TCI UNSCHEDULED C-130H 2021-2023 601SQDN
Part_Number,Description,Serial_Number,Install Date,Interval,TSO,Note
100-1,EXAMPLE PUMP,A101,2019-03-14,3000 FH,1250,Leak
100-1,EXAMPLE PUMP,A102,2020-06-22,3000 FH,about 900,Low pressure
100-1,EXAMPLE PUMP,A103,2021-01-19,3000 FH,410,CANN TO 60105
200-4,EXAMPLE VALVE,B201,2020-11-25,1200 FH,760,Stuck open
"""
CODED = """C-130H 2021-2023 601SQDN
Part_Number,Description,Interval,TSO,Status
100-1,EXAMPLE PUMP,3000 FH,1250,K1
100-1,EXAMPLE PUMP,3000 FH,900,K1
100-1,EXAMPLE PUMP,3000 FH,410,K2
"""


def open_preview(page, text, path=""):
    squadron, user = Squadron.objects.get(name="601 Squadron"), User.objects.get(username="admin")
    upload = services.start(ContentFile(text.encode(), "example.csv"), user, squadron)
    run_waiting_jobs()
    page.goto(f"/uploads/{upload.pk}/{path}")
    page.wait_for_load_state("networkidle")
    services.discard(upload)


def of_601():
    return Squadron.objects.get(name="601 Squadron").pk, AircraftType.objects.get(name="C-130H").pk


@picture("upload-start", height=560)
def start(page):
    page.goto("/uploads/")


@picture("upload-preview", height=760)
def preview(page):
    open_preview(page, LOG)


@picture("upload-question")
def question(page):
    open_preview(page, CODED)
    return ".check.required"


@picture("upload-columns")
def columns(page):
    open_preview(page, LOG, "sheets/0/")


@picture("flying-period", height=630)
def period(page):
    log = Import.objects.get(source__name="c130h_601sqn.csv", source__origin="real")
    page.goto(f"/uploads/{log.pk}/")
    page.click("a[href*='replaces=']")


@picture("flying-short-form", height=740)
def short_form(page):
    page.goto("/flying/add-hours/?squadron={}&aircraft_type={}".format(*of_601()))
    for name, value in {"aircraft_count": 10, "hours_a_year": 400, "airframe_hours": 15000}.items():
        page.fill(f"[name={name}]", str(value))
    page.click("main .btn-primary")
    page.wait_for_selector("#remarks")


@picture("flying-quantity", height=480)
def quantity(page):
    page.goto("/parts-list/?tab=missing")
