from uuid import UUID

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from fleet.jobs import queue
from fleet.jobs.models import Job, JobState
from fleet.jobs.runners import latest_progress
from fleet.rest.errors import Conflict
from fleet.rest.fields import MessageField
from fleet.rest.scoped import ScopedView
from fleet.ui.formats import say

JOB_ID = OpenApiParameter("id", UUID, OpenApiParameter.PATH, description="The job's id.")
JOB_ID_PATTERN = r"[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"


def require_done(job: Job) -> Job:
    """For a route that gives a job's product: 409, with the cause if it failed, until there is one."""
    if job.state != JobState.DONE:
        raise Conflict(say(job.error) or _("The job is not done yet. Ask again shortly."))
    return job


class JobSerializer(serializers.ModelSerializer):
    progress = serializers.SerializerMethodField()
    error = MessageField(allow_null=True)
    delay = MessageField(allow_null=True, help_text="Why a queued job waits, unless it is only for its turn.")

    class Meta:
        model = Job
        fields = [
            "id",
            "kind",
            "state",
            "progress",
            "error",
            "delay",
            "attempts",
            "created_at",
            "finished_at",
        ]
        read_only_fields = fields

    def get_progress(self, job: Job) -> float:
        return latest_progress(job)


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
