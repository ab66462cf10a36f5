from typing import Self

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.scope import ScopedQuerySet


class WingQuerySet(ScopedQuerySet["Wing"]):
    squadron_path = "squadrons"
    wing_path = "pk"


class Wing(models.Model):
    name = models.CharField(_("Name"), max_length=80, unique=True)

    objects = WingQuerySet.as_manager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class SquadronQuerySet(ScopedQuerySet["Squadron"]):
    squadron_path = "pk"
    wing_path = "wing"


class Squadron(models.Model):
    wing = models.ForeignKey(Wing, models.PROTECT, related_name="squadrons", verbose_name=_("Wing"))
    name = models.CharField(_("Name"), max_length=80, unique=True)

    objects = SquadronQuerySet.as_manager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Role(models.TextChoices):
    VIEWER = "viewer", _("Viewer")
    ENGINEER = "engineer", _("Engineer")
    HEADQUARTERS = "headquarters", _("Headquarters")
    FACILITATOR = "facilitator", _("Facilitator")
    ADMINISTRATOR = "administrator", _("Administrator")


class User(AbstractBaseUser):
    username = models.CharField(
        _("User name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    full_name = models.CharField(_("Full name"), max_length=150, blank=True)
    role = models.CharField(_("Role"), max_length=20, choices=Role, default=Role.VIEWER)
    wing = models.ForeignKey(
        Wing, models.PROTECT, null=True, blank=True, related_name="users", verbose_name=_("Wing")
    )
    squadron = models.ForeignKey(
        Squadron, models.PROTECT, null=True, blank=True, related_name="users", verbose_name=_("Squadron")
    )
    is_active = models.BooleanField(_("May sign in"), default=True)
    must_change_password = models.BooleanField(
        _("Must choose a new password at the next sign-in"), db_default=False, default=False
    )
    # Has a confirmed device. Kept here too, because every request asks.
    uses_codes = models.BooleanField(db_default=False, default=False)
    from_directory = models.BooleanField(_("Signs in through the directory"), db_default=False, default=False)
    # The directory has dropped this user, or gives them no role. It may take them back.
    lost_access = models.BooleanField(db_default=False, default=False)

    objects = BaseUserManager()

    USERNAME_FIELD = "username"

    def __str__(self) -> str:
        return self.full_name or self.username

    def clean(self) -> None:
        super().clean()
        if self.squadron:
            self.wing = self.squadron.wing
        if self.role == Role.ENGINEER and not self.squadron:
            raise ValidationError({"squadron": _("Choose the squadron that this engineer uploads for.")})
        if self.role == Role.VIEWER and not self.wing:
            raise ValidationError({"wing": _("Choose the wing that this viewer reads.")})

    @property
    def is_administrator(self) -> bool:
        return self.role == Role.ADMINISTRATOR

    @property
    def reads_all_wings(self) -> bool:
        return self.role in (Role.HEADQUARTERS, Role.ADMINISTRATOR)

    @property
    def reads_records(self) -> bool:
        return self.reads_all_wings or self.wing_id is not None

    @property
    def can_upload(self) -> bool:
        return self.is_administrator or (self.role == Role.ENGINEER and self.squadron_id is not None)

    @property
    def can_advise(self) -> bool:
        """May write findings and plans, and look after parts."""
        return self.can_upload or self.reads_all_wings

    @property
    def can_facilitate(self) -> bool:
        return self.role in (Role.FACILITATOR, Role.ADMINISTRATOR)

    @property
    def sees_workshops(self) -> bool:
        return self.can_facilitate or self.reads_all_wings

    @property
    def handles_parcels(self) -> bool:
        return self.can_advise or self.can_facilitate

    @property
    def has_own_password(self) -> bool:
        return not self.from_directory

    @property
    def must_use_codes(self) -> bool:
        return self.role in settings.CODES_REQUIRED_FOR

    @property
    def is_offered_codes(self) -> bool:
        return self.uses_codes or bool(settings.CODES_REQUIRED_FOR) or not settings.EMBEDDED


class DirectoryGroup(models.Model):
    """What the members of a group in the directory get: a role, a unit, or both."""

    name = models.CharField(_("Group"), max_length=400, unique=True)
    role = models.CharField(_("Role"), max_length=20, choices=Role, blank=True)
    squadron = models.ForeignKey(
        Squadron, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Squadron")
    )
    wing = models.ForeignKey(
        Wing, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Wing")
    )

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.squadron:
            self.wing = None  # it follows the squadron
        if not (self.role or self.squadron or self.wing):
            raise ValidationError(_("Choose a role, a unit, or both."))


class TokenQuerySet(models.QuerySet["Token"]):
    def valid(self) -> Self:
        return self.filter(revoked_at=None, expires_at__gt=timezone.now())


class Token(models.Model):
    """A personal key to the API. Only its hash is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("Name"), max_length=80)
    digest = models.CharField(max_length=64, unique=True)
    read_only = models.BooleanField(_("Read-only"), default=True)
    created_at = models.DateTimeField(_("Created"), auto_now_add=True)
    expires_at = models.DateTimeField(_("Expires"))
    revoked_at = models.DateTimeField(null=True)
    last_used_at = models.DateTimeField(_("Last used"), null=True)

    objects = TokenQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name

    @property
    def is_valid(self) -> bool:
        return self.revoked_at is None and self.expires_at > timezone.now()
