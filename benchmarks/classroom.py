"""Forty trainees answer at once on the embedded server, which is killed in the middle of their test.

    python -m benchmarks.classroom

Each joins, works the rivets, and sits the test, sending every answer half typed and then whole, with no
pause to think. The facilitator's board refreshes all the while. Exits with 1 on any error, any lost answer,
or any mark but the one that the answers earn.
"""

import csv
import io
import itertools
import json
import os
import re
import secrets
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from http.cookiejar import CookieJar
from urllib.error import HTTPError
from urllib.parse import urlencode

import django
import numpy as np
import psutil

TRAINEES = 40
PATIENCE_SECONDS = 300


class Server:
    def __init__(self) -> None:
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.has_been_killed = False

    def start(self) -> None:
        command = [sys.executable, "-m", "fleet", "serve", "--port", str(self.port)]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        if not any(line.startswith("Press Ctrl+C") for line in self.process.stdout or ()):
            sys.exit("The server did not start.")

    def kill(self) -> None:
        self.has_been_killed = True
        self.process.kill()
        self.process.wait()

    def cpu_seconds(self) -> float:
        return sum(psutil.Process(self.process.pid).cpu_times()[:2])


class Browser:
    """Like the page's script, it tries again when the server has gone. Any other fault is an error."""

    def __init__(self, server: Server) -> None:
        self.server, self.cookies = server, CookieJar()
        handlers = urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(self.cookies)
        self.opener = urllib.request.build_opener(*handlers)
        self.waits: list[float] = []
        self.sent: dict[tuple[str, str], str] = {}
        self.retries = 0
        self.stamps = itertools.count(1)

    def fetch(self, path: str, body: str | None = None, kind: str = "x-www-form-urlencoded") -> str:
        token = next((cookie.value or "" for cookie in self.cookies if cookie.name == "csrftoken"), "")
        headers = {"X-CSRFToken": token, "Content-Type": f"application/{kind}"}
        request = urllib.request.Request(self.server.url + path, body.encode() if body else None, headers)
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                with self.opener.open(request, timeout=PATIENCE_SECONDS) as response:
                    return response.read().decode("utf-8-sig")
            except (OSError, HTTPException) as fault:
                if (
                    isinstance(fault, HTTPError)
                    or not self.server.has_been_killed
                    or time.monotonic() > deadline
                ):
                    raise
                self.retries += 1
                time.sleep(1)

    def post(self, path: str, **fields: object) -> str:
        return self.fetch(path, urlencode(fields, doseq=True))

    def work(self, path: str, steps: slice) -> None:
        from fleet.workshops.answering import steps_of
        from fleet.workshops.models import Sheet

        (sheet_id,) = re.findall(r'data-save="/room/sheets/(.+?)/"', self.fetch(path))
        for box in (box for step in steps_of(Sheet.objects.get(pk=sheet_id))[steps] for box in step.boxes):
            for text, finished in ((box.solution[:1], False), (box.solution, True)):
                entry = {box.key: {"text": text, "stamp": next(self.stamps), "finished": finished}}
                began = time.perf_counter()
                self.fetch(f"/room/sheets/{sheet_id}/", json.dumps(entry), "json")
                self.waits.append(time.perf_counter() - began)
            self.sent[sheet_id, box.key] = box.solution


def open_the_room(server: Server) -> tuple[Browser, str, str]:
    from fleet.accounts.models import Role, User
    from fleet.workshops.models import Workshop

    facilitator, password = User(username="facilitator", role=Role.FACILITATOR), secrets.token_urlsafe()
    facilitator.set_password(password)
    facilitator.save()
    desk = Browser(server)
    desk.fetch("/sign-in/")
    desk.post("/sign-in/", username="facilitator", password=password, next="/workshops/")
    desk.post(
        "/workshops/new/", school="School", kind="mtt2", date=time.strftime("%Y-%m-%d"), exercises="rivets"
    )
    workshop = Workshop.objects.get()
    return desk, f"/workshops/{workshop.pk}/", workshop.short_code


def hold_the_workshop(server: Server) -> bool:
    from fleet.workshops.models import Sheet

    desk, workshop, code = open_the_room(server)
    room, over = [Browser(server) for _ in range(TRAINEES)], threading.Event()

    def watch_the_board() -> None:
        while not over.wait(3):
            desk.fetch(workshop + "board/")

    def join_and_practise(seat: int) -> None:
        room[seat].fetch("/join/")
        room[seat].post("/join/", code=code, name=f"trainee {seat}")
        room[seat].work("/room/exercises/rivets/", slice(None))

    # Each stops after a different step, so that a mark given to the wrong trainee would show.
    earned = {f"trainee {seat}": 10.0 * (10 - seat % 5) for seat in range(TRAINEES)}
    with ThreadPoolExecutor(TRAINEES + 1) as pool:
        board = pool.submit(watch_the_board)
        try:
            began, cpu = time.perf_counter(), server.cpu_seconds()
            list(pool.map(join_and_practise, range(TRAINEES)))
            waits = [wait for browser in room for wait in browser.waits]
            report_speed(waits, time.perf_counter() - began, server.cpu_seconds() - cpu)

            desk.post(workshop + "act/", action="open-test")
            sittings = [
                pool.submit(room[seat].work, "/room/test/", slice(10 - seat % 5)) for seat in range(TRAINEES)
            ]
            while sum(len(each.waits) for each in room) < 1.4 * len(waits) and not sittings[0].done():
                time.sleep(0.1)
            server.kill()
            server.start()
            for sitting in sittings:
                sitting.result()
        finally:
            over.set()
        board.result()

    desk.post(workshop + "act/", action="close-test")
    exported = csv.DictReader(io.StringIO(desk.fetch(workshop + "?download=marks.csv")))
    marks = {row["Name"]: float(row["Mark (of 100)"]) for row in exported}
    stored = {
        (str(sheet.pk), key): answer["text"]
        for sheet in Sheet.objects.all()
        for key, answer in sheet.answers.items()
    }
    sent = {place: text for browser in room for place, text in browser.sent.items()}
    lost = sum(stored.get(place) != text for place, text in sent.items())
    print(f"Requests sent again after the server was killed: {sum(browser.retries for browser in room)}")
    print(f"Saves: {sum(len(browser.waits) for browser in room)}. Answers: {len(sent)}. Lost: {lost}.")
    print(f"Exported marks as earned: {sum(marks.get(name) == mark for name, mark in earned.items())}")
    return not lost and marks == earned


def report_speed(waits: list[float], seconds: float, cpu_seconds: float) -> None:
    median, slow, longest = np.quantile(waits, [0.5, 0.95, 1])
    print(f"{TRAINEES} trainees joined and saved {len(waits)} times in {seconds:.1f} s.")
    print(f"Server CPU for each save, pages and board included: {1000 * cpu_seconds / len(waits):.1f} ms")
    print(f"Wait for a save: median {median:.2f} s, 95th percentile {slow:.2f} s, longest {longest:.2f} s")


def main() -> int:
    for name in [name for name in os.environ if name.startswith("FLEETLIFE_")]:
        del os.environ[name]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ.update(FLEETLIFE_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="fleet.config.settings")
        server = Server()
        server.start()
        try:
            django.setup()
            return 0 if hold_the_workshop(server) else 1
        finally:
            server.kill()


if __name__ == "__main__":
    sys.exit(main())
