"""The data that the pictures, and the tests of the pages' look, are made with."""

from django.core.files import File
from django.utils import timezone

from fleet.imports import services
from fleet.imports.samples import load_samples
from fleet.jobs.running import run_waiting_jobs
from fleet.samples import LOGS
from fleet.simulation.demonstration import demonstration_force
from fleet.simulation.storing import store_force


def upload(path, user, squadron=None, aircraft_type=""):
    with path.open("rb") as file:
        started = services.start(File(file, path.name), user, squadron, aircraft_type)
    run_waiting_jobs()
    services.accept(started, user)
    run_waiting_jobs()


def samples(administrator):
    load_samples(administrator)
    run_waiting_jobs()


def logs(administrator):
    """The two published logs, uploaded as the squadrons' own."""
    for name, squadron, wing, aircraft_type in (
        ("c130h_601sqn.csv", "601 Squadron", "Wing 6", "C-130H"),
        ("f16_102sqn.csv", "102 Squadron", "Wing 1", "F-16A"),
    ):
        upload(LOGS / name, administrator, services.find_or_add_squadron(squadron, wing), aircraft_type)


def force(administrator):
    store_force(demonstration_force(timezone.localdate()), administrator)
    run_waiting_jobs()
