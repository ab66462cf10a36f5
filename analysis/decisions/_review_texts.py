"""The sentences of an interval review."""

from collections.abc import Mapping

from analysis.messages import Message, gettext_noop

EXTRAPOLATED = "review-extrapolated"
NOT_AN_APPROVAL = Message(
    "not-an-approval",
    gettext_noop("This is advice to the engineering authority, not an approval to change an interval."),
)
ONE_COST = Message(
    "one-cost",
    gettext_noop("Give both costs, of a scheduled change and of a change after failure, or neither."),
)

_HEADLINES = {
    "keep": gettext_noop("Keep the interval"),
    "shorten": gettext_noop("Shorten the interval"),
    "extend": gettext_noop("Consider extending the interval"),
    "root-cause": gettext_noop("Look for a root cause"),
}
_HEADLINES_WITHOUT_INTERVAL = _HEADLINES | {
    "keep": gettext_noop("Keep the part without an interval"),
    "shorten": gettext_noop("Set an interval"),
}
MISSES_TARGET = Message(
    "advice-keep-and-inspect",
    gettext_noop("Keep the interval, but inspect: the part misses its reliability target"),
)
_REASONS = {
    "root-cause": gettext_noop(
        "New units fail more often than old ones, so changing them sooner would add failures. "
        "Check installation, overhaul quality, storage and the supplier."
    ),
    "shorten-for-reliability": gettext_noop(
        "%(percent)s%% of units fail by an age of %(b_life)s, before the interval of %(interval)s. "
        "An interval of about %(suggested)s would hold failures to that share."
    ),
    "set-an-interval": gettext_noop(
        "The part has no interval, and %(percent)s%% of units fail by an age of %(b_life)s. "
        "An interval of about %(suggested)s would hold failures to that share."
    ),
    "shorten-for-cost": gettext_noop(
        "An interval of about %(suggested)s costs least, and fewer than %(percent)s%% of units would fail "
        "before it."
    ),
    "extend": gettext_noop(
        "With 95%% confidence, at most %(percent)s%% of units fail by an age of %(lower)s, well past the "
        "interval of %(interval)s. Try up to %(suggested)s on a few units first, and inspect them."
    ),
    "keep-meets-target": gettext_noop(
        "%(percent)s%% of units fail by an estimated age of %(b_life)s, which is near or past the interval "
        "of %(interval)s. The data do not yet support a longer one."
    ),
    "keep-for-cost": gettext_noop(
        "The part is reliable enough for an interval longer than %(interval)s, but a longer one would save "
        "little or cost more."
    ),
    "keep-without-wear-out": gettext_noop(
        "%(percent)s%% of units fail by an age of %(b_life)s, before the interval of %(interval)s. But "
        "without confirmed wear-out, nothing shows that a shorter interval would prevent failures. "
        "Inspect and monitor."
    ),
    "keep-without-interval": gettext_noop(
        "Without confirmed wear-out, nothing shows that an interval would prevent failures. "
        "Inspect and monitor."
    ),
    "best-age": gettext_noop(
        "On cost alone the best replacement age is %(age)s, which would save %(saving)s%% of today's cost."
    ),
    "costs-more": gettext_noop(
        "The suggested interval would cost about %(rise)s%% more than today. If more failures are "
        "acceptable, review the part again with a higher B-life."
    ),
    "no-best-age": gettext_noop("No best replacement age is given, because wear-out is not confirmed."),
    "no-saving": gettext_noop("At these costs, no replacement age is cheaper than running to failure."),
}


def headline(advice: str, *, has_interval: bool) -> Message:
    return Message(f"advice-{advice}", (_HEADLINES if has_interval else _HEADLINES_WITHOUT_INTERVAL)[advice])


def reason(rule: str, values: Mapping[str, str]) -> Message:
    template = _REASONS[rule]
    return Message(rule, template, {name: text for name, text in values.items() if f"%({name})s" in template})


def extrapolated(oldest: str) -> Message:
    template = gettext_noop(
        "Extrapolation: no unit on record has run past an age of %(oldest)s. Figures beyond it assume that "
        "no new failure mode starts later."
    )
    return Message(EXTRAPOLATED, template, {"oldest": oldest})
