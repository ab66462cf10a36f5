from typing import Any

from django.utils.translation import gettext_lazy as _

from fleet.jobs.kinds import Progress, job_kind
from fleet.planning.forecasts import FORECAST_JOB, Plan, Values, fleet_forecast
from fleet.ranking.selection import Selection


@job_kind(FORECAST_JOB, _("Forecast the fleet"))
def forecast_fleet(progress: Progress, filters: dict[str, Any], plan: dict[str, Any]) -> Values:
    return fleet_forecast(Selection.from_json(filters), Plan(**plan), progress)
