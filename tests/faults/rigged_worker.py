"""The product's worker, rigged: `celery -A tests.faults.rigged_worker worker`."""

from fleet.config.celery import app  # noqa: F401
from tests.faults.rigging import rig

rig()
