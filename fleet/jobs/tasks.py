from django.contrib.sessions.backends.db import SessionStore

from fleet.jobs.chores import chore
from fleet.jobs.sweeping import prune

chore()(prune)
chore()(SessionStore.clear_expired)
