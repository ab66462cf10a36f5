"""The web process: the application, and the background threads that go with it."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fleet.config.settings")
application = get_wsgi_application()

from fleet.jobs.threads import start_threads  # noqa: E402 - needs Django set up

start_threads()
