"""The embedded set-up's runner, rigged."""

import django

from fleet.jobs.runner_child import main
from tests.faults.rigging import rig

if __name__ == "__main__":
    django.setup()
    rig()
    main()
