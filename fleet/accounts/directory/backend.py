"""Checking a password against the directory, and every directory user's place."""

from contextlib import suppress
from typing import Any

from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext as _

from analysis.messages import InputError
from fleet.accounts.directory import members
from fleet.accounts.models import User
from fleet.audit.trail import Action, record
from fleet.ui.formats import say


class DirectoryBackend(ModelBackend):
    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **_more: Any,
    ) -> User | None:
        """A ValidationError reaches the sign-in form, and does not count as a wrong password."""
        if not (settings.LDAP_URLS and username and password):
            return None
        known = members.user_named(username)
        # Whoever has the same name in the directory must not get a local user's work and rights.
        if known and not (known.from_directory and known.is_active):
            return None
        from fleet.accounts.directory import client

        try:
            with client.opened() as directory:
                person = directory.person(username)
                if not (person and directory.accepts(person, password)):
                    return None
        except InputError as error:
            record(Action.SIGN_IN_FAILED, "", error.message, user=username)
            raise ValidationError(
                _("The directory did not answer, so your password was not checked. Tell the administrator.")
            ) from error
        try:
            return members.admit(person)
        except InputError as error:
            record(Action.SIGN_IN_FAILED, "", error.message, user=username)
            raise ValidationError(say(error.message)) from error


def review_users() -> None:
    """Sessions and tokens outlast a sign-in, so a change in the directory is fetched without one."""
    from fleet.accounts.directory import client

    names = User.objects.filter(from_directory=True, is_active=True).values_list("username", flat=True)
    with client.opened() as directory:
        for name in list(names):
            if person := directory.person(name):
                with suppress(InputError):
                    members.admit(person)
            else:
                members.shut_out(name)
