"""The sentences of an interval review."""

from collections.abc import Mapping

from analysis.bounds import Estimate
from analysis.decisions.planning import age_text
from analysis.messages import Message, gettext_noop

EXTRAPOLATED = "review-extrapolated"
NOT_AN_APPROVAL = Message(
    "not-an-approval",
    gettext_noop("This is advice to the engineering authority, not an approval to change a TBO."),
)
ONE_COST = Message(
    "one-cost",
    gettext_noop("Give both costs, of a scheduled change and of a change after failure, or neither."),
)
NEEDS_AIRFRAME_HOURS = Message(
    "needs-airframe-hours",
    gettext_noop(
        "The flying hours give the removal rate. For a life and advice, add about how many hours the "
        "airframes have."
    ),
)
AGES_DISAGREE = Message(
    "ages-disagree",
    gettext_noop(
        "The failures do not fall at the ages that one Weibull line expects, so no advice is given. "
        "Look for a weak batch, a second failure mode or a wrong age."
    ),
)
ASSUMED_BETA_UNUSED = Message(
    "assumed-beta-unused", gettext_noop("The records give their own β, so the assumed β is not used.")
)
ASSUMED_BETA_NEEDS_SURVIVORS = Message(
    "assumed-beta-needs-survivors",
    gettext_noop("A review with an assumed β needs every squadron's survivors. Add them, or leave β empty."),
)
COUNTED_FROM_NEW = Message(
    "counted-from-new",
    gettext_noop(
        "Units are counted as watched from new. If the log began in their mid-life, the part is worse than "
        "it looks. Give the log's period, and the units' dates or the flying hours."
    ),
)

_HEADLINES = {
    "keep": gettext_noop("Keep the TBO"),
    "shorten": gettext_noop("Shorten the TBO"),
    "extend": gettext_noop("Consider extending the TBO"),
    "root-cause": gettext_noop("Look for a root cause"),
}
_HEADLINES_WITHOUT_INTERVAL = _HEADLINES | {
    "keep": gettext_noop("Keep the part without a TBO"),
    "shorten": gettext_noop("Set a TBO"),
}
_MISSES_TARGET = Message(
    "advice-keep-and-inspect",
    gettext_noop("Keep the TBO, but inspect: the part misses its reliability target"),
)
_REASONS = {
    "root-cause": gettext_noop(
        "New units fail more often than old ones, so changing them sooner would add failures. "
        "Check installation, overhaul quality, storage and the supplier."
    ),
    "shorten-for-reliability": gettext_noop(
        "%(percent)s%% of units fail by an age of %(b_life)s, before the TBO of %(interval)s. "
        "A TBO of about %(suggested)s would hold failures to that share."
    ),
    "set-an-interval": gettext_noop(
        "The part has no TBO, and %(percent)s%% of units fail by an age of %(b_life)s. "
        "A TBO of about %(suggested)s would hold failures to that share."
    ),
    "shorten-for-cost": gettext_noop(
        "A TBO of about %(suggested)s costs least, and fewer than %(percent)s%% of units would fail "
        "before it."
    ),
    "extend": gettext_noop(
        "With 95%% confidence, at most %(percent)s%% of units fail by an age of %(lower)s, well past the "
        "TBO of %(interval)s. Try up to %(suggested)s on a few units first, and inspect them."
    ),
    "keep-meets-target": gettext_noop(
        "%(percent)s%% of units fail by an estimated age of %(b_life)s, which is near or past the TBO "
        "of %(interval)s. The data do not yet support a longer one."
    ),
    "keep-for-cost": gettext_noop(
        "The part is reliable enough for a TBO longer than %(interval)s, but a longer one would save "
        "little or cost more."
    ),
    "keep-without-wear-out": gettext_noop(
        "%(percent)s%% of units fail by an age of %(b_life)s, before the TBO of %(interval)s. But "
        "without confirmed wear-out, nothing shows that a shorter TBO would prevent failures. "
        "Inspect and monitor."
    ),
    "keep-without-interval": gettext_noop(
        "Without confirmed wear-out, nothing shows that a TBO would prevent failures. Inspect and monitor."
    ),
    "keep-needs-survivors": gettext_noop(
        "The part meets its target at the TBO of %(interval)s, with room to spare. But a log that "
        "misses failures would look the same, so a longer TBO needs every squadron's survivors."
    ),
    "keep-needs-period": gettext_noop(
        "The part seems to meet its target at the TBO of %(interval)s, with room to spare. But units "
        "counted from new can look better than they are, so a longer TBO needs the log's period."
    ),
    "keep-second-mode": gettext_noop(
        "Few units fail before the TBO of %(interval)s, but failures gather at the oldest ages. A "
        "second failure mode may be starting there, so do not extend. Examine the late failures."
    ),
    "keep-few-failures": gettext_noop(
        "With 95%% confidence, at least %(reliability)s%% of units reach the TBO of %(interval)s. There "
        "are too few failures to say what happens after it."
    ),
    "keep-with-assumed-beta": gettext_noop(
        "No unit has failed. With the assumed β and 95%% confidence, at most %(percent)s%% fail by an age of "
        "%(lower)s. That does not yet support a TBO longer than today's."
    ),
    "needs-hours": gettext_noop(
        "Removals alone do not show how often the part fails, so no forecast or suggested TBO is given. "
        "Add the flying hours."
    ),
    "needs-failures": gettext_noop(
        "There are too few failures to fit a life: 3 are needed. Keep recording removals."
    ),
    "best-age": gettext_noop(
        "On cost alone the best replacement age is %(age)s, which would save %(saving)s%% of today's cost."
    ),
    "costs-more": gettext_noop(
        "The suggested TBO would cost about %(rise)s%% more than today. If more failures are "
        "acceptable, review the part again with a higher B-life."
    ),
    "no-best-age": gettext_noop("No best replacement age is given, because wear-out is not confirmed."),
    "no-saving": gettext_noop("At these costs, no replacement age is cheaper than running to failure."),
}


def headline(advice: str, rule: str, *, has_interval: bool) -> Message:
    if rule == "keep-without-wear-out":
        return _MISSES_TARGET
    return Message(f"advice-{advice}", (_HEADLINES if has_interval else _HEADLINES_WITHOUT_INTERVAL)[advice])


def reason(rule: str, values: Mapping[str, str]) -> Message:
    template = _REASONS[rule]
    return Message(rule, template, {name: text for name, text in values.items() if f"%({name})s" in template})


def explanation(
    rule: str,
    percent: float,
    b_life: Estimate | None,
    interval: float | None,
    suggested: float | None,
    fails_before_interval: Estimate | None,
) -> Message:
    b_life = b_life or Estimate(None)
    # What is promised is rounded down, and today's TBO is shown as it is.
    ages = {"b_life": b_life.value, "lower": b_life.lower, "suggested": suggested}
    values = {name: age_text(age, down=True) for name, age in ages.items() if age is not None}
    if interval is not None:
        values["interval"] = age_text(interval, digits=12)
    if fails_before_interval:
        values["reliability"] = f"{int(1000 * (1 - fails_before_interval.upper)) / 10:g}"
    if rule == "keep-meets-target" and b_life.value is None:
        rule = "keep-with-assumed-beta"
    return reason(rule, values | {"percent": f"{percent:g}"})


def years_disagree(year: int, expected: float, logged: int) -> Message:
    template = gettext_noop(
        "The fit expects %(expected)s failures in %(year)s, and the log has %(logged)s, so no advice is "
        "given. Check that the log and the flying hours are complete, and whether something changed "
        "that year."
    )
    return Message(
        "years-disagree", template, {"year": year, "expected": f"{expected:,.1f}", "logged": f"{logged:,}"}
    )


def assumed_beta(beta: float) -> Message:
    template = gettext_noop(
        "β is assumed to be %(beta)s, not measured. The advice holds only if that is right, so try "
        "other values."
    )
    return Message("review-assumed-beta", template, {"beta": f"{beta:g}"})


def extrapolated(oldest: str) -> Message:
    template = gettext_noop(
        "Extrapolation: no unit on record has run past an age of %(oldest)s. Figures beyond it assume that "
        "no new failure mode starts later."
    )
    return Message(EXTRAPOLATED, template, {"oldest": oldest})
