"""A runner's process. It takes a job's id on each line of standard input, and answers in lines of JSON."""

import json
import logging
import logging.handlers
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import django
import psutil

REPORT_SECONDS = 0.25
_LOGGED = ("name", "levelno", "levelname", "created", "msecs", "process", "msg")


class _Parent:
    def __init__(self) -> None:
        # Whatever a job prints goes to standard error, and cannot pass for an event.
        self.pipe = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        self.turn = threading.Lock()

    def tell(self, event: str, value: Any) -> None:
        with self.turn:
            try:
                self.pipe.write(f"{json.dumps([event, value])}\n".encode())
                self.pipe.flush()
            except OSError:
                os._exit(1)  # FleetLife has stopped; the job starts again when it does

    def put_nowait(self, record: logging.LogRecord) -> None:
        self.tell("log", {name: getattr(record, name) for name in _LOGGED})


@contextmanager
def _reporting_to(parent: _Parent) -> Iterator[None]:
    from fleet.jobs.attempts import progress_in_this_process

    done = threading.Event()

    def report() -> None:
        while not done.wait(REPORT_SECONDS):
            parent.tell("progress", progress_in_this_process())

    thread = threading.Thread(target=report, name="job-progress", daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the web process
    parent = _Parent()
    django.setup()
    logging.root.handlers = [logging.handlers.QueueHandler(parent)]  # type: ignore[arg-type]
    from fleet.jobs.limits import WORKER_KILOBYTES
    from fleet.jobs.running import run_job

    while psutil.Process().memory_info().rss <= WORKER_KILOBYTES * 1024:
        parent.tell("ready", os.getpid())
        if not (job_id := sys.stdin.readline().strip()):
            return
        try:
            with _reporting_to(parent):
                run_job(job_id)
        except Exception:
            # While this process lived, the sweep would take the job for running.
            logging.getLogger("fleet.jobs.runners").exception("Job %s is left to the sweep", job_id)
            return


if __name__ == "__main__":
    main()
