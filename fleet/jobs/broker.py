"""Celery on Redis, which carries job ids to workers. A lost message is sent again by the sweep."""

import logging
from functools import cache
from uuid import UUID

from celery import Celery
from django.conf import settings
from kombu.exceptions import OperationalError
from redis import RedisError

TASK_NAME = "fleetlife.run_job"
# Without these, a frozen Redis hangs the request that queues a job.
PUBLISHER_OPTIONS = {"socket_timeout": 2, "socket_connect_timeout": 2, "max_retries": 0}

logger = logging.getLogger(__name__)


@cache
def celery_app() -> Celery:
    app = Celery("fleetlife", broker=settings.CELERY_BROKER_URL)
    app.conf.update(
        task_ignore_result=True,
        worker_prefetch_multiplier=1,
        worker_hijack_root_logger=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
    )
    return app


def publish(job_id: UUID) -> bool:
    app = celery_app()
    try:
        with app.connection_for_write(transport_options=PUBLISHER_OPTIONS) as connection:
            app.send_task(TASK_NAME, [str(job_id)], connection=connection, retry=False, ignore_result=True)
    except (OperationalError, RedisError, OSError) as error:
        logger.warning("Job %s waits for the broker: %s", job_id, error)
        return False
    return True
