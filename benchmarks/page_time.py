"""Server time of a part's page against the ranking's, with the two published logs uploaded.

python -m benchmarks.page_time

It uses a scratch SQLite database.
"""

import os
import statistics
import tempfile
import time

import django

RUNS = 40
LOGS = (
    ("c130h_601sqn.csv", "601 Squadron", "Wing 6", "C-130H"),
    ("f16_102sqn.csv", "102 Squadron", "Wing 1", "F-16A"),
)


def measure() -> None:
    from django.core.files import File
    from django.core.management import call_command
    from django.test import Client

    from fleet import samples
    from fleet.accounts.models import Role, User
    from fleet.imports import services
    from fleet.jobs.running import run_waiting_jobs
    from fleet.records.models import Part

    call_command("migrate", verbosity=0)
    user = User.objects.create(username="benchmark", role=Role.ADMINISTRATOR)
    for name, squadron, wing, aircraft_type in LOGS:
        with (samples.LOGS / name).open("rb") as file:
            upload = services.start(
                File(file, name), user, services.find_or_add_squadron(squadron, wing), aircraft_type
            )
        run_waiting_jobs()
        services.accept(upload, user)
        run_waiting_jobs()
    client = Client(headers={"Host": "localhost"})
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    pump = Part.objects.get(name__contains="PUMP HOUSING")
    pages = {"Ranking": "/", "Part": f"/parts/{pump.pk}/", "Attention": "/attention/", "Brief": "/brief/"}
    seconds: dict[str, list[float]] = {name: [] for name in pages}
    for _ in range(RUNS):
        for name, address in pages.items():
            start = time.process_time()
            if client.get(address).status_code != 200:
                raise SystemExit(f"{address} did not open")
            seconds[name].append(time.process_time() - start)
    for name, times in seconds.items():
        median = statistics.median(times)
        print(
            f"{name:10} {1000 * median:5.0f} ms {median / statistics.median(seconds['Ranking']):5.2f} times"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"FLEETLIFE_DATA_DIR": folder, "DJANGO_SETTINGS_MODULE": "fleet.config.settings"}
        os.environ.pop("FLEETLIFE_DATABASE_URL", None)
        django.setup()
        measure()
