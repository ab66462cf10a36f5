"""The sentences that go with a verdict. Each takes plain values, so that it works from stored results."""

from analysis.decisions import verdict as verdicts
from analysis.messages import Message, gettext_noop

_NAMES = {
    verdicts.INFANT_MORTALITY: gettext_noop("Infant mortality confirmed"),
    verdicts.WEAR_OUT: gettext_noop("Wear-out confirmed"),
    verdicts.INCONCLUSIVE: gettext_noop("Cannot be told from random"),
}
_MEANINGS = {
    verdicts.INFANT_MORTALITY: gettext_noop(
        "Infant mortality is confirmed: the 90%% bounds on β, %(lower)s to %(upper)s, lie below 1."
    ),
    verdicts.WEAR_OUT: gettext_noop(
        "Wear-out is confirmed: the 90%% bounds on β, %(lower)s to %(upper)s, lie above 1."
    ),
    verdicts.INCONCLUSIVE: gettext_noop(
        "These failures cannot be told from random: the 90%% bounds on β, %(lower)s to %(upper)s, include 1."
    ),
}
_ASSUMPTIONS = {
    verdicts.WITH_SURVIVORS: gettext_noop(
        "The bounds use the failures and the survivors. They assume that every survivor is recorded: "
        "the units that reached the TBO, and those still installed."
    ),
    verdicts.WITH_FLYING_HOURS: gettext_noop(
        "The bounds use the failures and the flying hours. They assume that the log has every failure of "
        "its period, and that units are changed at the TBO."
    ),
    verdicts.FAILURES_BEFORE_INTERVAL: gettext_noop(
        "Survivors are missing, so the bounds use only how the failures are spread before the TBO. "
        "They assume that the units had the chance to reach the TBO; in a young fleet they had not."
    ),
    verdicts.FAILURES_BEFORE_OLDEST: gettext_noop(
        "Survivors are missing, and the part has no TBO or a unit ran past it, so the bounds use only "
        "how the failures are spread up to the oldest one. They assume that the units had the chance to "
        "reach that age; in a young fleet they had not."
    ),
}
_CHANCE_OF_EACH_VERDICT = (1 - verdicts.VERDICT_CONFIDENCE) / 2


def verdict_name(verdict: str) -> Message:
    return Message(f"verdict-{verdict}", _NAMES[verdict])


def verdict_sentence(verdict: str, lower: float, upper: float) -> Message:
    values = {"lower": bound_text(lower), "upper": bound_text(upper)}
    return Message(f"verdict-{verdict}-bounds", _MEANINGS[verdict], values)


def bound_text(bound: float) -> str:
    """Two decimals, or as many more as it takes not to look like 1 or 0."""
    for decimals in range(2, 17):
        if round(bound, decimals) not in (0, 1):
            return f"{bound:.{decimals}f}"
    return f"{bound:.2f}"


def basis_note(basis: str) -> Message:
    """What the bounds rest on, and what they assume."""
    return Message(f"basis-{basis}", _ASSUMPTIONS[basis])


def outside_bounds_note(dae_beta: float, lower: float, upper: float, basis: str) -> Message | None:
    """Why the DAE's β lies outside the bounds, or None if it lies within them."""
    if lower <= dae_beta <= upper:
        return None
    values = {"beta": f"{dae_beta:.2f}"}
    if basis != verdicts.WITH_SURVIVORS and dae_beta > upper:
        template = gettext_noop(
            "The DAE β of %(beta)s lies above the bounds. The DAE method treats the failures as the whole "
            "population; without the long-lived units their ages look closer together, which raises β. "
            "A stray age can also tilt its line. The bounds allow for the missing survivors, so go by them."
        )
        return Message("dae-beta-raised-by-missing-survivors", template, values)
    template = gettext_noop(
        "The DAE β of %(beta)s lies outside the bounds. The DAE method draws a line through the plotted "
        "points, and a few of them, above all the earliest, can tilt it. The bounds come from the likelihood "
        "of all the ages. Check the plot for a wrong age or a second failure mode."
    )
    return Message("dae-beta-tilted", template, values)


def confirmations_by_chance(judged: int) -> float:
    """How many of this many parts would be confirmed, either way, if all of them failed at random."""
    return judged * 2 * _CHANCE_OF_EACH_VERDICT


def chance_note(judged: int) -> Message:
    template = gettext_noop(
        "Parts with a verdict: %(judged)s. If all of them failed at random, chance alone would confirm "
        "about %(total)s, half as infant mortality and half as wear-out."
    )
    values = {"judged": f"{judged:,}", "total": f"{confirmations_by_chance(judged):,.1f}"}
    return Message("confirmed-by-chance", template, values)
