"""The processes in which the embedded set-up runs its jobs."""

import pytest

from tests.faults.engineers import assert_as_after_a_clean_run, stored_ages
from tests.faults.processes import lives, wait_for
from tests.faults.sites import when_embedded

pytestmark = [pytest.mark.processes, when_embedded]


def run(site, kind):
    """The job's state, and the process that ran it."""
    [job] = site.queue_jobs(kind)
    site.settle()
    [outcome] = site.rows(f"SELECT state, process_id FROM jobs_job WHERE id = '{job.replace('-', '')}'")
    return outcome


def test_a_runner_is_kept_for_the_next_job_and_logs_through_the_web_process(site):
    run(site, "nothing")
    runners = site.web.children()
    state, process_id = run(site, "nothing")
    assert state == "done"
    assert process_id in runners
    line = f"INFO [{process_id}] fleet.jobs.running: Job nothing"
    assert line in (site.folder / "data" / "fleetlife.log").read_text()


@pytest.mark.parametrize(("kind", "state"), [("swell", "done"), ("hang", "failed")])
def test_a_runner_that_grows_large_or_hangs_is_replaced(site, kind, state):
    ended_as, process_id = run(site, kind)
    assert ended_as == state
    wait_for(lambda: process_id not in site.web.children(), "the process to end")
    assert run(site, "nothing")[0] == "done"


def test_runners_leave_when_the_web_process_alone_is_killed(site, engineer, log):
    _, trap = engineer.upload_until("storing", log.content)
    runners = site.web.process.children()
    assert trap.caught() in runners
    site.web.process.kill()
    site.web.process.wait()
    wait_for(lambda: not any(map(lives, runners)), "the runners to leave")
    assert stored_ages(site, log) == []
    site.start()
    assert_as_after_a_clean_run(site, log)


def test_where_no_runner_can_start_the_web_process_does_the_work(site, monkeypatch):
    site.web.kill()
    monkeypatch.setitem(site.env, "RUNNER_MODULE", "no_such_module")
    site.start()
    try:
        assert run(site, "nothing") == ("done", site.web.process.pid)
        assert "as no other could be started" in site.web.log()
    finally:
        site.web.kill()
