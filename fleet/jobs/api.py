from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from fleet.jobs import queue
from fleet.jobs.models import Job
from fleet.rest.fields import MessageField
from fleet.rest.scoped import ScopedView


class JobSerializer(serializers.ModelSerializer):
    error = MessageField(allow_null=True)

    class Meta:
        model = Job
        fields = ["id", "kind", "state", "progress", "error", "attempts", "created_at", "finished_at"]
        read_only_fields = fields


class JobViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.ViewSetMixin, ScopedView):
    """Background work of yours or of your squadron. Poll a job until it is done or failed."""

    queryset = Job.objects.order_by("-created_at")
    serializer_class = JobSerializer
    filterset_fields = ["state", "kind"]

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, pk: str) -> Response:
        """Queue a failed job again."""
        job = self.get_object()
        queue.retry(job)
        return Response(self.get_serializer(job).data)


router = SimpleRouter()
router.register("jobs", JobViewSet, basename="job")
urlpatterns = router.urls
