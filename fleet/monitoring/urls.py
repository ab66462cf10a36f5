from django.urls import path

from fleet.monitoring.views import findings, overview

app_name = "monitoring"
urlpatterns = [
    path("monitoring/", overview.alerts, name="alerts"),
    path("monitoring/alerts/<int:pk>/finding/", findings.raise_finding, name="raise-finding"),
    path("monitoring/rates/", overview.rates, name="rates"),
    path("monitoring/rates/trend/", overview.trend, name="trend"),
    path("monitoring/rogues/", overview.rogues, name="rogues"),
    path("monitoring/rogues/<int:pk>/", overview.without_rogues, name="without-rogues"),
    path("monitoring/actions/", findings.action_list, name="actions"),
    path("monitoring/actions/<int:pk>/", findings.finding_page, name="finding"),
    path("monitoring/report/", overview.monthly_report, name="report"),
    path("monitoring/report/workbook/", overview.report_workbook, name="report-workbook"),
]
