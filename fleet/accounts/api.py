import django_filters
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.views import APIView

from fleet.accounts.models import Squadron, User, Wing
from fleet.rest.filters import IdFilter
from fleet.rest.scoped import ScopedView, caller


class WingSerializer(serializers.ModelSerializer):
    class Meta:
        model = Wing
        fields = ["id", "name"]
        read_only_fields = fields


class SquadronSerializer(serializers.ModelSerializer):
    class Meta:
        model = Squadron
        fields = ["id", "name", "wing"]
        read_only_fields = fields


class CallerSerializer(serializers.ModelSerializer):
    class Meta:
        model = User
        fields = ["id", "username", "full_name", "role", "wing", "squadron"]
        read_only_fields = fields


class WingFilter(django_filters.FilterSet):
    search = django_filters.CharFilter("name", "icontains", max_length=80, help_text="Part of the name.")


class SquadronFilter(WingFilter):
    wing = IdFilter()

    class Meta:
        model = Squadron
        fields = ["wing"]


class WingViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.ViewSetMixin, ScopedView):
    """The wings that you may read."""

    queryset = Wing.objects.all()
    serializer_class = WingSerializer
    filterset_class = WingFilter
    lookup_value_regex = "[0-9]{1,18}"


class SquadronViewSet(WingViewSet):
    """The squadrons that you may read."""

    queryset = Squadron.objects.all()  # type: ignore[assignment]
    serializer_class = SquadronSerializer  # type: ignore[assignment]
    filterset_class = SquadronFilter


class CallerView(APIView):
    @extend_schema(responses=CallerSerializer)
    def get(self, request: Request) -> Response:
        """Whose token this is, with their role and unit."""
        return Response(CallerSerializer(caller(request)).data)


router = SimpleRouter()
router.register("wings", WingViewSet, basename="wing")
router.register("squadrons", SquadronViewSet, basename="squadron")
urlpatterns = [path("me/", CallerView.as_view(), name="me"), *router.urls]
