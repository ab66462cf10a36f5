"""Makes the files in this folder. Run it in a checkout of the released commit, 303b23b:

    PYTHONPATH=. FLEETLIFE_DATA_DIR=NEW_FOLDER python make.py OUTPUT_FOLDER EMPTY_POSTGRESQL_URL

The two logs are the published samples, uploaded as real records. The rest is made up.
"""

import gzip
import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "fleet.config.settings"
django.setup()

from django.conf import settings  # noqa: E402
from django.contrib.sessions.models import Session  # noqa: E402
from django.core.files.uploadedfile import SimpleUploadedFile  # noqa: E402
from django.core.management import call_command  # noqa: E402
from django.db import connection  # noqa: E402

from fleet.accounts.models import Role, Token  # noqa: E402
from fleet.cli.main import main  # noqa: E402
from fleet.jobs.running import run_waiting_jobs  # noqa: E402
from fleet.records.models import Record  # noqa: E402
from fleet.samples import LOGS  # noqa: E402
from fleet.workshops import facilitation  # noqa: E402
from fleet.workshops.models import Device  # noqa: E402
from tests.people import api_of, client_of, make_squadron, make_user  # noqa: E402
from tests.workshops.room import Attendee, schedule  # noqa: E402

output, postgresql = Path(sys.argv[1]), sys.argv[2]
settings.ALLOWED_HOSTS.append("testserver")
call_command("migrate", verbosity=0)


def ask(user, method, path, body=None, **options):
    answer = getattr(api_of(user), method)(f"/api/v1/{path}", body, **options)
    assert answer.status_code < 300, (path, answer.json())
    run_waiting_jobs()
    return answer.json()


def upload(user, name, aircraft_type):
    body = {"file": SimpleUploadedFile(name, (LOGS / name).read_bytes()), "aircraft_type": aircraft_type}
    ask(user, "post", f"imports/{ask(user, 'post', 'imports/', body, format='multipart')['id']}/accept/", {})


def edit(user, record, **values):
    ask(user, "patch", f"records/{record.pk}/", values | {"revision": record.revision})


admin = make_user("admin", Role.ADMINISTRATOR)
headquarters = make_user("headquarters", Role.HEADQUARTERS)
facilitator = make_user("facilitator", Role.FACILITATOR)
transport = make_user("engineer601", Role.ENGINEER, make_squadron("601 Squadron", "Wing 6"))
fighter = make_user("engineer102", Role.ENGINEER, make_squadron("102 Squadron", "Wing 1"))
upload(transport, "c130h_601sqn.csv", "C-130H")
upload(fighter, "f16_102sqn.csv", "F-16A")

pump, coalescer, nozzle = (
    Record.objects.filter(part_number=number).earliest("row")
    for number in ("733872-2", "746451-5", "27910-9")
)
edit(transport, pump, age=4708.3, note="แก้ไข TSO ตามสมุดประวัติ")
edit(fighter, coalescer, failed=False)
pumps = {"part": pump.part_id, "aircraft_type": "C-130H"}
ask(transport, "post", "records/", pumps | {"kind": "reached", "count": 12})
units = [{"serial": f"MADE-UP-{age}", "age": age} for age in (600, 1900, 3300, 4400)]
ask(transport, "post", "installed-units/", pumps | {"observed_on": "2021-01-01", "units": units})
nozzles = {"part": nozzle.part_id, "aircraft_type": "F-16A"}
ask(fighter, "post", "installed-units/", nozzles | {"observed_on": "2021-01-01", "units": [{"age": 150}]})
ask(fighter, "post", "none-reached/", nozzles)
ask(
    transport, "post", "findings/", {"part": pump.part_id, "root_cause": "ซีลรั่ว", "action": "Inspect the seal"}
)
review = ask(headquarters, "post", "reviews/", {"name": "First review"})["id"]
rivets = [{"time": age} for age in (30, 49, 82, 90, 96)] + [
    {"time": age, "state": "S"} for age in (10, 45, 100)
]
study = ask(transport, "post", "studies/", {"name": "Rivets", "unit": "minutes", "rows": rivets})["id"]

workshop = schedule(facilitator)
trainee = Attendee(workshop)
trainee.solve(trainee.open("rivets"))
facilitation.open_test(workshop)
trainee.solve(trainee.open("test"))
facilitation.close_test(workshop)

paths = ["ranking/", "records/?page_size=1000", "findings/", "none-reached/", "imports/", "reviews/"]
paths += [f"records/{pump.pk}/history/", f"reviews/{review}/parts/"]
answers = {path: ask(admin, "get", path) for path in paths}
answers[f"studies/{study}/"] = ask(transport, "get", f"studies/{study}/")
(output / "answers.json").write_text(
    json.dumps(answers, ensure_ascii=False, indent=0) + "\n", encoding="utf-8"
)
(output / "workbook.xlsx").write_bytes(client_of(admin).post("/workbook/").getvalue())

for way_in in (Session, Token, Device):
    way_in.objects.all().delete()
assert main(["backup", str(output / "backup.zip"), "--overwrite"]) == 0

connection.close()
with closing(sqlite3.connect(settings.DATABASES["default"]["NAME"])) as database:
    database.execute("VACUUM")
with ZipFile(output / "data_folder.zip", "w", ZIP_DEFLATED) as folder:
    for path in (settings.DATABASES["default"]["NAME"], *sorted(settings.MEDIA_ROOT.rglob("*"))):
        folder.write(path, path.relative_to(settings.DATA_DIR))

server = {"FLEETLIFE_DATABASE_URL": postgresql, "FLEETLIFE_SECRET_KEY": settings.SECRET_KEY}
server["FLEETLIFE_DATA_DIR"] = str(settings.DATA_DIR / "server")
subprocess.check_call(
    [sys.executable, "-m", "fleet", "restore", output / "backup.zip"], env=os.environ | server
)
dump = subprocess.check_output(
    ["pg_dump", "--no-owner", "--no-privileges", "--rows-per-insert=200", postgresql]
)
statements = [line for line in dump.splitlines() if line and not line.startswith((b"--", b"\\"))]
(output / "postgresql.sql.gz").write_bytes(gzip.compress(b"\n".join(statements), mtime=0))
