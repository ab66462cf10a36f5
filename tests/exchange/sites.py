"""Two installations in turn, in one database: each lives in a transaction that is rolled back."""

import json
from contextlib import contextmanager
from types import SimpleNamespace

from fleet.accounts.models import Role
from fleet.exchange import envelope, receiving, sending, sites
from fleet.exchange.models import Identity, Site
from fleet.jobs.models import Job
from fleet.jobs.running import run_job
from fleet.ranking.evidence import load_evidence
from fleet.ranking.rows import has_data, ranked_rows
from fleet.ranking.selection import Selection
from fleet.records.models import Part
from tests.imports.uploading import log, removal, store_quickly
from tests.people import make_squadron, make_user
from tests.security.world import rolled_back

LAPTOP_KEY, HEADQUARTERS_KEY = "11" * 32, "22" * 32


def _people(name, key, other_name, other_key):
    squadron = make_squadron("601 Squadron", "Wing 6")
    Identity.objects.create(pk=1, name=name, private_key=key)
    return SimpleNamespace(
        squadron=squadron,
        engineer=make_user("engineer", Role.ENGINEER, squadron),
        admin=make_user("admin", Role.ADMINISTRATOR),
        other=Site(name=other_name, key=envelope.public_key_of(other_key)),
    )


@contextmanager
def at_laptop():
    with rolled_back():
        here = _people("601 laptop", LAPTOP_KEY, "DAE", HEADQUARTERS_KEY)
        sites.trust(here.admin, here.other, is_headquarters=True)
        yield here


def set_up_headquarters():
    """Another wing is there first, with one of the same P/Ns, so no id is the laptop's."""
    outsider = make_user("outsider", Role.ENGINEER, make_squadron("102 Squadron", "Wing 1"))
    rows = [removal(1, part="77,THEIR SEAL"), removal(2, part="100-1,THEIR PUMP", interval="700 FH")]
    store_quickly(outsider, log(rows, title="TCI UNSCHEDULED F-16A 102SQDN"))
    here = _people("DAE", HEADQUARTERS_KEY, "601 laptop", LAPTOP_KEY)
    here.outsider = outsider
    sites.trust(here.admin, here.other, [here.squadron], sends_workshops=True)
    return here


@contextmanager
def at_headquarters():
    with rolled_back():
        yield set_up_headquarters()


def send(here):
    return sending.parcel_of(here.engineer, squadron=here.squadron.pk).content


def work(parcel):
    while job := Job.objects.filter(state="queued", kind=receiving.WORK_JOB).first():
        run_job(job.pk)
    parcel.refresh_from_db()
    return parcel


def preview(here, content):
    return work(receiving.receive(here.admin, content, "week.parcel"))


def accept(here, content):
    parcel = preview(here, content)
    assert parcel.state in ("preview", "accepted"), parcel.refusal or parcel.job.error
    receiving.accept(here.admin, parcel)
    assert work(parcel).state == "accepted"
    return parcel


def ranking(squadron):
    """Whole rows, but for the ids in them. A sum's last bits depend on the order of the parts."""
    evidence = load_evidence(Selection(squadron=squadron.pk), list(Part.objects.values_list("pk", flat=True)))
    rows = [
        row | {"stored_needs": [need[0] for need in row["stored_needs"] or ()]}
        for row in ranked_rows(evidence).values()
        if has_data(row)
    ]
    rounded = json.loads(json.dumps(rows), parse_float=lambda text: float(f"{float(text):.7g}"))
    return sorted(rounded, key=repr)
