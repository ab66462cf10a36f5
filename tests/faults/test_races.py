import pytest
from celery import Celery

from fleet.jobs.broker import TASK_NAME
from tests.faults.engineers import assert_as_after_a_clean_run, record_of, stored_fits
from tests.faults.processes import wait_for
from tests.faults.sites import on_both_set_ups, when_embedded

pytestmark = pytest.mark.processes


def let_in_together(site, traps, inside):
    """Once both stand at the door, release them, and hold the first inside until the second is behind it."""
    for trap in traps:
        wait_for(trap.caught, "both to arrive")
    first = site.trap(inside)
    for trap in traps:
        trap.release()
    wait_for(first.caught, "the first to get in")
    site.wait_for_a_blocked_writer()
    first.release()


def test_a_job_delivered_again_while_it_runs_and_after_it_ends_runs_once(site, engineer, log):
    upload, trap = engineer.upload_until("storing", log.content)
    job = engineer.ask("GET", f"imports/{upload}")["job"]

    def deliver():
        with Celery(broker=site.broker_url, set_as_current=False, fixups=[]) as sender:
            message = sender.send_task(TASK_NAME, [job], ignore_result=True).id
        wait_for(lambda: f"[{message}] succeeded" in site.worker.log(), "the message to be dealt with")

    deliver()
    trap.release()
    site.settle()
    deliver()
    assert_as_after_a_clean_run(site, log)
    # Only a machine so busy that a lease ran out may add an attempt.
    logs = site.web.log() + site.worker.log()
    assert engineer.job(job)["attempts"] <= 1 + logs.count(f"{job} has lost its worker")


@on_both_set_ups
def test_one_upload_accepted_by_two_people_at_once_is_stored_once(
    site, engineer, colleague, log, in_background
):
    upload = engineer.preview(log.content)
    traps = [site.trap("before-accepting") for _ in range(2)]
    answers = [in_background(each.accept, upload) for each in (engineer, colleague)]
    let_in_together(site, traps, "accepting")
    assert answers[0].result() == answers[1].result()
    assert_as_after_a_clean_run(site, log)


@on_both_set_ups
def test_two_uploads_of_one_file_accepted_at_once_store_it_once(site, engineer, colleague, log):
    uploads = {each: each.preview(log.content) for each in (engineer, colleague)}
    traps = [site.trap("before-changing") for _ in range(2)]
    for each, upload in uploads.items():
        each.accept(upload)
    let_in_together(site, traps, "storing")
    assert_as_after_a_clean_run(site, log)
    assert [each.ask("GET", f"imports/{upload}")["state"] for each, upload in uploads.items()] == [
        "accepted"
    ] * 2


@on_both_set_ups
def test_of_two_edits_at_once_one_is_saved_and_the_other_is_told(
    site, engineer, colleague, log, in_background
):
    engineer.store(log.content)
    serial = next(iter(log.ages))
    record = record_of(site, serial)
    traps = [site.trap("before-changing") for _ in range(2)]
    edits = {age: in_background(each.edit, record, age) for each, age in [(engineer, 111), (colleague, 222)]}
    let_in_together(site, traps, "editing")
    saved, refused = sorted(edits, key=lambda age: edits[age].result().status_code)
    assert [edits[age].result().status_code for age in (saved, refused)] == [200, 409]
    assert f"Saved now: {saved}. Yours: {refused}." in edits[refused].result().text
    assert (
        len(site.rows(f"SELECT id FROM records_change WHERE record_id = {record[0]} AND field = 'age'")) == 1
    )
    log.correct(serial, saved)
    assert_as_after_a_clean_run(site, log)


def test_an_older_fit_that_finishes_last_leaves_the_newer_one(site, engineer, log):
    _, older = engineer.upload_until("fitting", log.content)
    serial = next(iter(log.ages))
    assert engineer.edit(record_of(site, serial), 8000).ok
    log.correct(serial, 8000)
    wait_for(lambda: f"PUMP TYPE{log.number}" in [fit[0] for fit in stored_fits(site)], "the newer fit")
    older.release()
    assert_as_after_a_clean_run(site, log)


@when_embedded
def test_pages_answer_while_an_import_holds_the_only_write_lock(site, engineer, log):
    upload, trap = engineer.upload_until("storing", log.content)
    job = engineer.ask("GET", f"imports/{upload}")["job"]
    assert engineer.job(job)["state"] == "running"
    # Every row is written, which the job reports as 90%; its heartbeat cannot write that down.
    wait_for(lambda: engineer.job(job)["progress"] == pytest.approx(0.9), "the job's progress")
    trap.release()
    assert_as_after_a_clean_run(site, log)
    assert engineer.job(job)["attempts"] == 1
