from fleet.accounts.models import Role, User
from fleet.exchange import envelope, receiving, sites
from fleet.exchange.models import Site
from fleet.exchange.squadrons import contents_of_squadron
from fleet.imports.services import find_or_add_squadron
from fleet.jobs.running import run_waiting_jobs
from fleet.records.models import Part, Source
from tests.imports.uploading import store_quickly
from tests.people import make_user
from tests.pictures import picture
from tests.pictures.scenes import upload
from tests.security.world import rolled_back
from tests.support import DATA

LAPTOP_KEY = "11" * 32


def housing():
    return Part.objects.get(name__startswith="PUMP HOUSING", origin="real").pk


def administrator():
    return User.objects.filter(role="administrator").earliest("pk")


@picture("records-list", height=620)
def record_list(page):
    page.goto(f"/records/?part={housing()}")


@picture("records-doubt", height=900)
def doubt(page):
    page.goto("/records/add/")
    page.select_option("[name=squadron]", label="601 Squadron")
    page.fill("[name=aircraft_type]", "C-130H")
    page.fill("[name=part_number]", "738372-2")
    page.fill("[name=age]", "1250")
    page.select_option("[name=unit]", "hours")
    page.press("[name=age]", "Enter")
    page.wait_for_selector(".doubts")
    return "main"


@picture("records-survivors", height=860)
def survivors(page):
    page.goto(f"/parts/{housing()}/survivors/")


@picture("catalogue-part", height=720)
def part(page):
    page.goto(f"/parts/{housing()}/upkeep/")


def laptop():
    sites.name_this_site(administrator(), "Headquarters")
    site = Site.objects.first() or Site(name="602 Squadron laptop", key=envelope.public_key_of(LAPTOP_KEY))
    return sites.trust(administrator(), site, [find_or_add_squadron("602 Squadron", "Wing 6")])


# In the last scene, where the made-up squadrons and logs enter no picture of the real ones.
@picture("parcel-sites", scene="force", height=900)
def site_list(page):
    laptop()
    page.goto("/parcels/sites/")


@picture("parcel-preview", scene="force", height=560)
def parcel_preview(page):
    site = laptop()
    squadron = site.squadrons.get()
    label = envelope.Label(
        site.name, "squadron", squadron.name, squadron.name, 1, "2026-01-05T09:30:00+07:00", "engineer"
    )
    with rolled_back():
        engineer = make_user("engineer", Role.ENGINEER, squadron)
        for name in ("602_removals", "602_installed", "flying_hours"):
            store_quickly(engineer, (DATA / "force" / f"{name}.csv").read_bytes())
        content = envelope.seal(label, contents_of_squadron(squadron), LAPTOP_KEY)
    parcel = receiving.receive(administrator(), content, "squadron 602 Squadron.parcel")
    run_waiting_jobs()
    page.goto(f"/parcels/received/{parcel.pk}/")


@picture("catalogue-doubles", scene="force", height=620)
def doubles(page):
    for number in ("102", "103"):
        if not Source.objects.filter(name=f"spellings_{number}sqn.csv").exists():
            squadron = find_or_add_squadron(f"{number} Squadron", "Wing 1")
            upload(DATA / "cases" / f"spellings_{number}sqn.csv", administrator(), squadron, "F-16A")
    page.goto("/catalogue/")
