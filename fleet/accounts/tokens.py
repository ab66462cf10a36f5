"""Personal API tokens: issuing one, and signing a request in with it."""

import hashlib
import secrets
from datetime import timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from analysis.messages import Message, gettext_noop
from fleet.accounts import events
from fleet.accounts.models import Token, User
from fleet.audit.trail import Action, record

MAX_TOKENS = 20
REVOKED = Message("revoked", gettext_noop("Revoked"))
READ_ONLY = Message("read-only", gettext_noop("Read-only"))
READ_AND_WRITE = Message("read-and-write", gettext_noop("Read and write"))


def digest_of(secret: str) -> str:
    # A secret has 256 random bits, so a fast hash is enough.
    return hashlib.sha256(secret.encode()).hexdigest()


def issue_token(user: User, name: str, *, days: int, read_only: bool) -> tuple[Token, str]:
    """Return the token and its secret, which can never be shown again."""
    secret = f"fl_{secrets.token_urlsafe(32)}"
    expires_at = timezone.now() + timedelta(days=days)
    token = user.tokens.create(
        name=name, digest=digest_of(secret), read_only=read_only, expires_at=expires_at
    )
    # By its number: its name is for its owner alone.
    record(Action.TOKEN, f"#{token.pk}", events.ADDED, READ_ONLY if read_only else READ_AND_WRITE, user=user)
    return token, secret


def revoke_token(token: Token) -> None:
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        record(Action.TOKEN, f"#{token.pk}", REVOKED)


class TokenAuthentication(authentication.TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        now = timezone.now()
        valid = Token.objects.valid().filter(user__is_active=True, user__lost_access=False)
        token = valid.select_related("user").filter(digest=digest_of(key)).first()
        if token is None:
            raise exceptions.AuthenticationFailed(
                _("This token is unknown, expired or revoked. Make a new one under API tokens.")
            )
        if token.last_used_at is None or now - token.last_used_at > timedelta(hours=1):
            Token.objects.filter(pk=token.pk).update(last_used_at=now)
        return token.user, token


class SignedInWithRights(permissions.IsAuthenticated):
    """A read-only token may read, and post only to a view that sets `stores_nothing = True`."""

    def has_permission(self, request: Request, view: Any) -> bool:
        writes = request.method not in permissions.SAFE_METHODS and not getattr(view, "stores_nothing", False)
        if writes and isinstance(request.auth, Token) and request.auth.read_only:
            raise exceptions.PermissionDenied(_("This token is read-only. Make one that can write."))
        return super().has_permission(request, view)
