"""The API of rankings, wing comparisons, findings and reviews."""

from rest_framework.routers import SimpleRouter

from fleet.ranking.api import findings, ranking, reviews

router = SimpleRouter()
router.register("ranking/parts", ranking.PartFitViewSet, basename="part-fit")
router.register("ranking", ranking.RankingViewSet, basename="ranking")
router.register("wing-comparison", ranking.SideBySideViewSet, basename="wing-comparison")
router.register("reported-results", ranking.ReportedViewSet, basename="reported-result")
router.register("findings", findings.FindingViewSet, basename="finding")
router.register("reviews", reviews.ReviewViewSet, basename="review")
urlpatterns = router.urls
