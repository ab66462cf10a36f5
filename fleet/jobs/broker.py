"""Celery on Redis, which carries job ids to workers. A lost message is sent again by the sweep."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from celery import Celery
from django.conf import settings
from kombu import Connection
from kombu.exceptions import OperationalError
from redis import RedisError

from fleet.jobs import limits
from fleet.jobs.kinds import time_limit_of
from fleet.jobs.models import Job

TASK_NAME = "fleetlife.run_job"
# Without these, a frozen Redis hangs the request that queues a job.
PUBLISHER_OPTIONS = {"socket_timeout": 2, "socket_connect_timeout": 2, "max_retries": 0}
# After a failure, only the sweep tries Redis for this long, so that many jobs cost a request one timeout.
REST_SECONDS = 30

logger = logging.getLogger(__name__)
_resting_until = 0.0


@cache
def celery_app() -> Celery:
    app = Celery("fleetlife", broker=settings.CELERY_BROKER_URL)
    app.conf.update(
        task_ignore_result=True,
        # With these two, a busy worker keeps no job from an idle one.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        # A running job has no need of Redis.
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_max_memory_per_child=limits.WORKER_KILOBYTES,
        # On a busy machine, a new process may take more than the default 4 seconds to start.
        worker_proc_alive_timeout=60,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        # Redis need keep no copy of a message that was taken: the job table is the record.
        broker_transport_options={"ack_emulation": False, "socket_keepalive": True},
    )
    return app


def publish(job: Job) -> None:
    if time.monotonic() < _resting_until:
        return
    # Celery then kills the process of a job that did not stop when told to.
    kill_after = time_limit_of(job.kind) + 2 * limits.lease()
    with _connection() as connection:
        celery_app().send_task(
            TASK_NAME,
            [str(job.pk)],
            connection=connection,
            retry=False,
            ignore_result=True,
            time_limit=kill_after.total_seconds(),
        )


def queue_length() -> int | None:
    """How many messages no worker has taken yet, or None if Redis does not answer."""
    with _connection() as connection:
        redis = connection.default_channel.client  # type: ignore[attr-defined]
        return int(redis.llen(celery_app().conf.task_default_queue))
    return None


@contextmanager
def _connection() -> Iterator[Connection]:
    """A failure to reach Redis ends the block, and is not raised."""
    global _resting_until
    try:
        with celery_app().connection_for_write(transport_options=PUBLISHER_OPTIONS) as connection:
            yield connection
    except (OperationalError, RedisError, OSError) as error:
        if not _resting_until:
            logger.warning("Jobs wait for the broker: %s", error)
        _resting_until = time.monotonic() + REST_SECONDS
    else:
        if _resting_until:
            logger.info("The broker answers again")
        _resting_until = 0.0
