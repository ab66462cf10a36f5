"""The one gate through which the fleet's data is read and changed."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, Self, TypeVar

from django.db import models
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase

if TYPE_CHECKING:
    from fleet.accounts.models import User

Row = TypeVar("Row", bound=models.Model)
View = Callable[..., HttpResponseBase]


class UserRequest(HttpRequest):
    """A request that has passed the sign-in middleware."""

    user: "User"


class ScopedQuerySet(models.QuerySet[Row]):
    """Rows that belong to a squadron. A subclass names another path to the squadron or the wing."""

    squadron_path = "squadron"
    wing_path = "squadron__wing"

    def visible_to(self, user: "User") -> Self:
        if user.reads_all_wings:
            return self.all()
        return self.filter(**{self.wing_path: user.wing_id}) if user.wing_id else self.none()

    def editable_by(self, user: "User") -> Self:
        if user.is_administrator:
            return self.all()
        return self.filter(**{self.squadron_path: user.squadron_id}) if user.can_upload else self.none()


def requires(right: str) -> Callable[[View], View]:
    """Answer 404 unless the user has the right, which names a property of User such as `can_upload`."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: UserRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            require(request.user, right)
            return view(request, *args, **kwargs)

        return guarded

    return decorate


def require(user: "User", right: str) -> None:
    if not getattr(user, right):
        raise Http404
