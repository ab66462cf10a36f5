"""What an engineer does through the API, and the check that ends every test."""

import itertools
import random

import pytest

from fleet.counting.from_logs import rank_rows
from fleet.logs import read_log
from tests.faults.processes import wait_for
from tests.imports.uploading import log

_log_numbers = itertools.count(1001)


class SimulatedLog:
    """Three parts that no other test's log has, each with eight failures."""

    def __init__(self):
        self.number = next(_log_numbers)
        draw = random.Random(self.number)
        self.ages = {
            f"S{self.number}{name}{unit}": (name, shape, round(draw.weibullvariate(900, shape) + 1, 1))
            for name, shape in [("PUMP", 1), ("VALVE", 2), ("MOTOR", 4)]
            for unit in range(8)
        }

    def correct(self, serial, age):
        self.ages[serial] = (*self.ages[serial][:2], age)

    @property
    def content(self):
        return log(
            f"{self.number}{shape}-1,{name} TYPE{self.number},{serial},2015-01-20,9000 FH,{age},"
            for serial, (name, shape, age) in self.ages.items()
        )


class Engineer:
    def __init__(self, site, name):
        self.site, self.token = site, site.token_of(name)

    def call(self, method, path, **content):
        return self.site.request(method, f"/api/v1/{path}/", self.token, **content)

    def ask(self, method, path, **content):
        answer = self.call(method, path, **content)
        assert answer.ok, answer.text
        return answer.json()

    def send(self, content):
        return self.ask("POST", "imports", files={"file": ("log.csv", content)})["id"]

    def await_upload(self, upload, state):
        wait_for(lambda: self.ask("GET", f"imports/{upload}")["state"] == state, f"an upload to be {state}")

    def preview(self, content):
        upload = self.send(content)
        self.await_upload(upload, "preview")
        return upload

    def accept(self, upload):
        """The id of the job that stores it."""
        return self.ask("POST", f"imports/{upload}/accept", json={})["job"]

    def store(self, content):
        self.accept(self.preview(content))
        self.site.settle()

    def upload_until(self, moment, content):
        """Take an upload as far as this moment, and hold its job there. Gives the upload and the trap."""
        trap = self.site.trap(moment)
        upload = self.send(content)
        if moment != "reading":
            self.await_upload(upload, "preview")
            self.accept(upload)
        wait_for(trap.caught, moment)
        return upload, trap

    def finish(self, upload):
        """Accept it, if it is not accepted yet."""
        self.site.settle()
        if self.ask("GET", f"imports/{upload}")["state"] == "preview":
            self.accept(upload)

    def job(self, job_id):
        return self.ask("GET", f"jobs/{job_id}")

    def edit(self, record, age):
        """`record` is its id and the revision that the engineer saw."""
        return self.call("PATCH", f"records/{record[0]}", json={"revision": record[1], "age": age})


def record_of(site, serial):
    [record] = site.rows(f"SELECT id, revision FROM records_record WHERE serial = '{serial}'")
    return record


def stored_ages(site, simulated):
    return sorted(
        site.rows(f"SELECT serial, age FROM records_record WHERE serial LIKE 'S{simulated.number}%'")
    )


def stored_fits(site):
    """Read from the table: a page would mend a missing or outdated fit, and so hide it."""
    rows = site.rows(
        "SELECT name, failures, suspensions, beta, alpha, r_squared, verdict FROM ranking_partfit "
        "JOIN ranking_fitset ON ranking_fitset.id = fit_set_id WHERE key = '?' AND present ORDER BY beta"
    )
    return [tuple(row) for row in rows]


def assert_as_after_a_clean_run(site, simulated):
    site.settle()
    assert site.rows("SELECT kind, error FROM jobs_job WHERE state <> 'done'") == []
    assert stored_ages(site, simulated) == sorted(
        (serial, age) for serial, (*_, age) in simulated.ages.items()
    )
    expected = []
    for part in rank_rows(read_log(simulated.content).rows):
        fit = part.assessment
        figures = [pytest.approx(figure, rel=1e-9) for figure in (fit.beta, fit.alpha, fit.r_squared)]
        expected.append((part.name, 8, 0, *figures, fit.verdict))
    assert len(expected) == 3
    assert [fit for fit in stored_fits(site) if str(simulated.number) in fit[0]] == expected
