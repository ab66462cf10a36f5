from typing import cast

from django.db.models import QuerySet
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request

from fleet.accounts.models import User


def caller(request: Request) -> User:
    """The signed-in user; the default permission has turned everyone else away."""
    return cast(User, request.user)


class ScopedView(GenericAPIView):
    """Narrows `queryset` to what the caller may see, so that the rest is a 404."""

    def get_queryset(self) -> QuerySet:
        rows = super().get_queryset()
        if getattr(self, "swagger_fake_view", False):
            return rows.none()
        return rows.visible_to(caller(self.request))  # type: ignore[attr-defined]
