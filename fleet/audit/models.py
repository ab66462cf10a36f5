from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Action(models.TextChoices):
    SIGN_IN = "sign-in", _("Signed in")
    SIGN_IN_FAILED = "sign-in-failed", _("Sign-in failed")
    SIGN_OUT = "sign-out", _("Signed out")
    PASSWORD = "password", _("Password or one-time codes")
    USER = "user", _("Change of a user")
    DIRECTORY = "directory", _("Change of a directory group")
    UNIT = "unit", _("Change of a wing or squadron")
    TOKEN = "token", _("API token")
    UPLOAD = "upload", _("File uploaded")
    ACCEPT = "accept", _("Upload accepted")
    UNDO = "undo", _("Upload undone")
    PURGE = "purge", _("Upload purged")
    CATALOGUE = "catalogue", _("Change to the force's parts")
    PARCEL = "parcel", _("Parcel or site")
    SIMULATION = "simulation", _("Simulated data")
    EXPORT = "export", _("Export or download")
    BACKUP = "backup", _("Backup made")
    RESTORE = "restore", _("Backup restored")


class Event(models.Model):
    """Names are kept as text, so that an event outlives the user or the file that it tells of."""

    at = models.DateTimeField(default=timezone.now, db_index=True)
    # An Action. With no `choices`, so that a new one needs no migration.
    action = models.CharField(max_length=20)
    username = models.CharField(max_length=150, blank=True)
    address = models.CharField(max_length=64, blank=True)
    subject = models.CharField(max_length=300, blank=True)
    # A list of stored Messages.
    details = models.JSONField(default=list)

    class Meta:
        indexes = [models.Index(fields=["action", "at"], name="events_by_action")]

    def __str__(self) -> str:
        return f"{self.action} {self.subject}"
