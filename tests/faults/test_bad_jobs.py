import pytest

from tests.faults.engineers import assert_as_after_a_clean_run, stored_ages
from tests.faults.processes import wait_for
from tests.faults.sites import on_both_set_ups

pytestmark = pytest.mark.processes


def assert_failed_and_retry(site, engineer, log, job, cause):
    site.settle()
    failed = engineer.job(job)
    assert (failed["state"], failed["attempts"]) == ("failed", 3)
    assert cause in failed["error"]
    assert stored_ages(site, log) == []
    site.release_traps()
    engineer.ask("POST", f"jobs/{job}/retry")
    assert_as_after_a_clean_run(site, log)


@on_both_set_ups
def test_a_job_that_always_raises_shows_its_cause_and_can_be_retried(site, engineer, log):
    site.trap("storing", "raise")
    job = engineer.accept(engineer.preview(log.content))
    assert_failed_and_retry(site, engineer, log, job, "internal error (ArithmeticError)")


@on_both_set_ups
def test_a_job_that_always_kills_its_worker_shows_its_cause_and_can_be_retried(site, engineer, log):
    site.trap("storing", "die")
    job = engineer.accept(engineer.preview(log.content))
    assert_failed_and_retry(site, engineer, log, job, "The worker stopped each time")


def test_a_job_that_hangs_fails_at_its_time_limit_and_its_process_is_replaced(site, engineer):
    [job] = site.queue_jobs("hang")
    site.settle()
    assert "time limit" in engineer.job(job)["error"]
    [(hung,)] = site.rows(f"SELECT process_id FROM jobs_job WHERE id = '{job}'")
    wait_for(lambda: len(site.worker.children() - {hung}) == 2, "a new process")


def test_a_process_that_has_grown_large_is_replaced_after_its_job(site):
    [job] = site.queue_jobs("swell")
    site.settle()
    [(state, swollen)] = site.rows(f"SELECT state, process_id FROM jobs_job WHERE id = '{job}'")
    assert state == "done"
    wait_for(lambda: len(site.worker.children() - {swollen}) == 2, "a new process")
