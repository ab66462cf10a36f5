"""Why some data give no estimate, and what to do instead."""

from analysis.messages import Message, gettext_noop

MOST_UNGROUPED_POINTS = 1_000_000
MOST_RELIASOFT_POINTS = 10_000

NO_FAILURES = Message(
    "no-failures",
    gettext_noop(
        "There are no failures, so no estimate exists. "
        "If β is known from similar parts, Weibayes gives a lower bound on life."
    ),
)
ONLY_FAILURES_AT_ZERO = Message(
    "only-failures-at-zero",
    gettext_noop("Every failure is at age 0, which says nothing about life in service. Check the ages."),
)
NO_SPREAD = Message(
    "no-spread",
    gettext_noop(
        "All the failures fall, or may fall, at the same age, and no unit is known to have run longer, "
        "so no estimate of their scatter exists. If β is known from similar parts, use Weibayes."
    ),
)
ONE_PLOTTED_AGE = Message(
    "one-failure-age",
    gettext_noop(
        "Regression needs failures at two or more different ages. Use maximum likelihood if some units "
        "ran longer than the failures, or Weibayes if β is known from similar parts."
    ),
)
OUT_OF_RANGE = Message(
    "out-of-range",
    gettext_noop(
        "The failure ages are so close together, or so far apart, that the estimate has no meaning. "
        "Check the ages and their unit, or use Weibayes if β is known from similar parts."
    ),
)
NO_MAXIMUM = Message(
    "no-maximum",
    gettext_noop(
        "The likelihood has no peak for these data, so no estimate exists. "
        "Add failures with known ages, or try the exponential distribution."
    ),
)
NO_TIME_SURVIVED = Message(
    "no-time-survived",
    gettext_noop(
        "No unit is known to have worked for any time, so no estimate exists. "
        "Add the units that were found working, or the ages at the last inspection."
    ),
)
REGRESSION_WITH_ENTRY = Message(
    "regression-with-entry",
    gettext_noop("Regression cannot take units with an entry age. Use maximum likelihood."),
)
RANKING_NEEDS_AGES = Message(
    "ranking-needs-ages",
    gettext_noop(
        "Regression needs at least two different failure ages that are exact or lie between two "
        "inspections. Use maximum likelihood."
    ),
)
RANKING_UNSETTLED = Message(
    "ranking-unsettled",
    gettext_noop("The ReliaSoft ranking method does not settle on these data. Use maximum likelihood."),
)
RANKING_TOO_LONG = Message(
    "ranking-too-long",
    gettext_noop(
        "The ReliaSoft ranking method is limited to %(limit)s plotted points. Use maximum likelihood."
    ),
    {"limit": f"{MOST_RELIASOFT_POINTS:,}"},
)
TOO_MANY_POINTS = Message(
    "too-many-points",
    gettext_noop(
        "Ungrouping is limited to %(limit)s failures. Keep the rows grouped, or use maximum likelihood."
    ),
    {"limit": f"{MOST_UNGROUPED_POINTS:,}"},
)


def too_few_failures(failures: int, minimum: int) -> Message:
    template = gettext_noop(
        "Too few failures to fit: %(failures)s of the %(minimum)s needed. Keep recording removals."
    )
    return Message("too-few-failures", template, {"failures": failures, "minimum": minimum})
