import pytest

from tests.faults.engineers import assert_as_after_a_clean_run, stored_ages
from tests.faults.processes import wait_for

pytestmark = pytest.mark.processes

MANY_JOBS = 100
# Were each job to wait out its own two seconds, the request would take 200.
PROMPT_SECONDS = 60


def wait_for_the_notice(engineer, job):
    wait_for(lambda: "No worker is answering" in (engineer.job(job)["delay"] or ""), "the job to say so")


def test_while_redis_is_stopped_pages_answer_and_jobs_wait_and_say_so(site, engineer, log):
    upload = engineer.preview(log.content)
    site.redis.kill()
    wait_for_the_notice(engineer, engineer.accept(upload))
    assert stored_ages(site, log) == []
    site.redis.start()
    assert_as_after_a_clean_run(site, log)


def test_while_redis_is_frozen_a_request_that_queues_many_jobs_is_not_held_up(site, engineer, log):
    upload = engineer.preview(log.content)
    site.redis.process.suspend()
    try:
        assert len(site.queue_jobs("nothing", MANY_JOBS, timeout=PROMPT_SECONDS)) == MANY_JOBS
        wait_for_the_notice(engineer, engineer.accept(upload))
    finally:
        site.redis.process.resume()
    assert_as_after_a_clean_run(site, log)


def test_a_running_job_outlives_redis_and_the_fits_that_it_queues_follow(site, engineer, log):
    _, trap = engineer.upload_until("storing", log.content)
    start = site.worker.log_end()
    site.redis.kill()
    wait_for(lambda: "Connection to broker lost" in site.worker.log(start), "the worker to notice")
    trap.release()
    wait_for(lambda: stored_ages(site, log), "the records")
    site.redis.start()
    assert_as_after_a_clean_run(site, log)


def test_an_emptied_redis_is_filled_again_with_one_message_for_each_waiting_job(site, engineer, log):
    upload = engineer.preview(log.content)
    site.settle()
    site.worker.kill()
    site.queue_jobs("nothing", 9)
    wait_for_the_notice(engineer, engineer.accept(upload))
    site.broker.flushall()
    wait_for(lambda: site.broker.llen("celery") >= 10, "the messages to be sent again")

    def looks():
        return site.broker.info("commandstats")["cmdstat_llen"]["calls"]

    before = looks()
    wait_for(lambda: looks() >= before + 4, "four more sweeps")
    assert site.broker.llen("celery") == 10
    site.start()
    assert_as_after_a_clean_run(site, log)


@pytest.mark.parametrize("moment", ["storing", "fitting"])
def test_a_job_whose_database_connection_is_dropped_runs_again(site, engineer, log, moment):
    start = site.worker.log_end()
    upload, trap = engineer.upload_until(moment, log.content)
    site.drop_connections()
    trap.release()
    engineer.await_upload(upload, "accepted")  # so the web process has reconnected too
    assert_as_after_a_clean_run(site, log)
    wait_for(lambda: "cut short by the database" in site.worker.log(start), "the cause in the log")


def test_a_job_waits_for_a_database_that_is_away(site, engineer, log):
    start = site.worker.log_end()
    _, trap = engineer.upload_until("storing", log.content)
    with site.database_away():
        trap.release()
        wait_for(lambda: site.worker.log(start).count("cannot record its outcome") >= 2, "the worker to try")
        assert site.request("GET", "/health/web/").status_code == 503
        refused = engineer.call("GET", "jobs")
        assert (refused.status_code, refused.json()["error"]["code"]) == (503, "database-unavailable")
    assert_as_after_a_clean_run(site, log)
    assert engineer.call("GET", "jobs").ok
