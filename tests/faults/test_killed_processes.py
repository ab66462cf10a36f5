import re

import pytest

from tests.faults.engineers import assert_as_after_a_clean_run, stored_ages, stored_fits
from tests.faults.processes import wait_for
from tests.faults.sites import when_embedded
from tests.support import ROOT

pytestmark = pytest.mark.processes


def test_an_upload_goes_through_the_worker_exactly_as_it_is_shipped(site, engineer):
    site.worker.kill()
    worker = site.worker_of("shipped-worker", "fleet.config.celery")
    try:
        worker.start()
        engineer.store((ROOT / "fleet" / "samples" / "logs" / "c130h_601sqn.csv").read_bytes())
    finally:
        worker.kill()
    [housing] = [fit for fit in stored_fits(site) if "PUMP HOUSING" in fit[0]]
    # The source's own regression gives these.
    assert housing[3:5] == pytest.approx((1.214831, 2456.222), rel=1e-6)
    assert set(re.findall(r"Job (\S+) \S+ is done", worker.log())) == {"read-upload", "store-upload", "refit"}
    assert "is done" not in site.web.log()


@pytest.mark.parametrize("moment", ["storing", "fitting"])
def test_a_killed_worker_is_succeeded_by_the_next(site, engineer, log, moment):
    engineer.upload_until(moment, log.content)
    site.worker.kill()
    site.start()
    assert_as_after_a_clean_run(site, log)


def test_a_worker_replaces_its_process_that_is_killed_while_reading(site, engineer, log):
    upload, trap = engineer.upload_until("reading", log.content)
    trap.caught().kill()
    engineer.finish(upload)
    assert_as_after_a_clean_run(site, log)


def test_a_frozen_worker_loses_its_job_and_its_locks_and_does_no_harm_on_waking(site, engineer, log):
    _, trap = engineer.upload_until("storing", log.content)
    frozen = trap.caught()
    frozen.suspend()
    try:
        assert_as_after_a_clean_run(site, log)
    finally:
        start = site.worker.log_end()
        trap.release()
        frozen.resume()
    wait_for(lambda: f"[{frozen.pid}] celery.app.trace" in site.worker.log(start), "the woken job to end")
    assert_as_after_a_clean_run(site, log)


def test_workers_finish_an_import_whose_web_process_is_killed(site, engineer, log):
    _, trap = engineer.upload_until("storing", log.content)
    site.web.kill()
    trap.release()
    assert_as_after_a_clean_run(site, log)


def test_a_job_whose_web_process_died_before_sending_it_is_run(site, engineer, log, in_background):
    upload = engineer.preview(log.content)
    trap = site.trap("sending")
    in_background(engineer.accept, upload)
    wait_for(trap.caught, "the job to be recorded")
    site.web.kill()
    assert_as_after_a_clean_run(site, log)


@when_embedded
@pytest.mark.parametrize(("moment", "stored"), [("reading", 0), ("storing", 0), ("fitting", 24)])
def test_an_interrupted_job_resumes_as_soon_as_the_computer_serves_again(site, engineer, log, moment, stored):
    upload, _ = engineer.upload_until(moment, log.content)
    site.web.kill()
    assert len(stored_ages(site, log)) == stored
    site.start()
    engineer.finish(upload)
    assert_as_after_a_clean_run(site, log)
