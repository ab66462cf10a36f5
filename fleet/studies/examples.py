"""The sources' worked examples, each with the method that its source uses."""

from dataclasses import dataclass
from functools import cache

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from fleet.logs.datasheet import read_data_sheet, read_warranty_counts
from fleet.records.models import Origin
from fleet.results.method import DAE_METHOD, Method
from fleet.samples import EXAMPLES as FOLDER
from fleet.studies.columns import Columns, life_columns, warranty_columns
from fleet.studies.models import Kind, Study

_DAE = "Directorate of Aeronautical Engineering, Royal Thai Air Force"
WORKSHOP = f"{_DAE}: Random Failure (Weibull's Distribution) Workshop, 2020"
CENSORING = f"{_DAE}: Censored VS Non-Censored Weibull's Methods, 2020"
KOTWAL = "Shashank Kotwal & Associates: Weibull Analysis"
NORMAL = "ReliaSoft: Normal Distribution Examples"
SPECIAL = "ReliaSoft: Special Analysis Methods"

_EXACT_ON_X = Method(method="rrx", ranks="exact")
_NORMAL_ON_X = Method("normal", "rrx", ranks="exact")
_NORMAL_LIKELIHOOD = Method("normal", "mle", bounds="fisher")


@dataclass(frozen=True)
class Example:
    slug: str
    name: StrOrPromise
    shows: StrOrPromise
    credit: str
    method: Method = DAE_METHOD
    unit: str = "hours"
    interval: float | None = None
    kind: Kind = Kind.LIFE
    survivors_missing: bool = False

    def as_study(self) -> Study:
        return Study(
            kind=self.kind,
            name=str(self.name),
            notes=str(self.shows),
            unit=self.unit,
            interval=self.interval,
            columns=_columns(self.slug, self.kind),
            saved_method=self.method.to_json(),
            survivors_missing=self.survivors_missing,
            origin=Origin.SAMPLE,
            credit=self.credit,
        )


@cache
def _columns(slug: str, kind: Kind) -> Columns:
    path = FOLDER / f"{slug.replace('-', '_')}.csv"
    if kind == Kind.LIFE:
        return life_columns(read_data_sheet(path).data)
    counts = read_warranty_counts(path)
    return warranty_columns(counts.months, counts.units, counts.failures, counts.units_beyond)


EXAMPLES = (
    Example(
        "pump-housing",
        _("Pump housing"),
        _("The DAE method on a log of early removals."),
        WORKSHOP,
        interval=5000,
        survivors_missing=True,
    ),
    Example("rivets", _("Rivets"), _("Adjusted ranks for suspensions."), CENSORING, unit="minutes"),
    Example("specimens", _("Specimens"), _("Suspensions with a β below 1."), CENSORING),
    Example("main-gearbox", _("Main gearbox"), _("Three failures among eight units."), CENSORING),
    Example("grinder-wheels", _("Grinder wheels"), _("Rank bounds, B10 and R90C90."), KOTWAL, unit="cycles"),
    Example("press-dies", _("Press dies"), _("Dies taken out while still working."), KOTWAL),
    Example("sensor-a", _("Sensor A"), _("The first of two designs to compare."), KOTWAL),
    Example("sensor-b", _("Sensor B"), _("The second of two designs to compare."), KOTWAL),
    Example(
        "tv-warranty",
        _("Television warranty"),
        _("A year's failures predicted from four months."),
        KOTWAL,
        unit="months",
        kind=Kind.WARRANTY,
    ),
    Example(
        "normal-fourteen",
        _("Fourteen units"),
        _("The normal distribution by regression on Y."),
        NORMAL,
        Method("normal", ranks="exact"),
    ),
    Example(
        "normal-five",
        _("Five units"),
        _("Likelihood-ratio bounds and contours."),
        NORMAL,
        Method("normal", "mle", bounds="likelihood-ratio", confidence=0.8),
    ),
    Example("normal-six", _("Six units"), _("A table of failure rates."), NORMAL, _NORMAL_ON_X),
    Example("normal-eight", _("Eight units"), _("Every unit run to failure."), NORMAL, _NORMAL_LIKELIHOOD),
    Example(
        "normal-suspended",
        _("Nineteen units"),
        _("The normal distribution with suspensions."),
        NORMAL,
        _NORMAL_LIKELIHOOD,
    ),
    Example(
        "normal-intervals",
        _("Inspected units"),
        _("Failures found between two inspections."),
        NORMAL,
        _NORMAL_LIKELIHOOD,
    ),
    Example("grouped", _("Grouped failures"), _("Rows with a count, grouped or not."), SPECIAL, _EXACT_ON_X),
    Example(
        "mixed-censoring", _("Mixed censoring"), _("The ReliaSoft ranking method."), SPECIAL, _EXACT_ON_X
    ),
)
EXAMPLES_BY_SLUG = {example.slug: example for example in EXAMPLES}
