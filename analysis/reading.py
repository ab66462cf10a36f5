"""How the DAE method reads a fit: its cautions, and the failure pattern that β points to."""

from dataclasses import dataclass

from analysis.messages import Message, gettext_noop

MINIMUM_FAILURES_TO_RANK = 3
_USUAL_BETA = (0.5, 5.0)
# "About 1" is a β that rounds to 1.0.
_RANDOM_BETA = (0.95, 1.05)
_RAPID_BETA = 4.0


def dae_cautions(failures: int, beta: float | None, failures_at_zero: int = 0) -> tuple[Message, ...]:
    """The cautions for a fit of this many failures. `beta` is None where there is none."""
    cautions = []
    if failures < 6:
        template = gettext_noop(
            "Fewer than 6 failures (%(failures)s): the result is only a rough guide, "
            "and one more failure may change it greatly."
        )
        cautions.append(Message("very-few-failures", template, {"failures": int(failures)}))
    elif failures < 10:
        template = gettext_noop(
            "Fewer than 10 failures (%(failures)s): the result is uncertain, so read it with its bounds."
        )
        cautions.append(Message("few-failures", template, {"failures": int(failures)}))
    if beta is not None and not _USUAL_BETA[0] <= beta <= _USUAL_BETA[1]:
        template = gettext_noop(
            "β is %(beta)s, outside the usual range of 0.5 to 5. Check the ages and how they were recorded."
        )
        cautions.append(Message("unusual-beta", template, {"beta": float(f"{beta:.4g}")}))
    return (*cautions, *failures_at_zero_cautions(failures_at_zero))


def failures_at_zero_cautions(count: int) -> tuple[Message, ...]:
    template = gettext_noop(
        "Failures at age 0 (%(count)s) are left out of the fit, because age 0 has no logarithm. "
        "Look into them as faults on installation."
    )
    return (Message("failure-at-zero", template, {"count": int(count)}),) if count else ()


@dataclass(frozen=True)
class FailurePattern:
    code: str
    name: Message
    causes: Message
    response: Message


def _pattern(code: str, name: str, causes: str, response: str) -> FailurePattern:
    return FailurePattern(
        code, Message(code, name), Message(f"{code}-causes", causes), Message(f"{code}-response", response)
    )


FAILURE_PATTERNS = (
    _pattern(
        "infant-mortality",
        gettext_noop("Infant mortality"),
        gettext_noop("Assembly, overhaul quality, faulty parts or training."),
        gettext_noop("Find the root cause. A shorter TBO makes it worse."),
    ),
    _pattern(
        "random",
        gettext_noop("Random failure"),
        gettext_noop("Handling, foreign objects or a mix of causes."),
        gettext_noop("Inspect and monitor. Overhaul does not help."),
    ),
    _pattern(
        "early-wear-out",
        gettext_noop("Early wear-out"),
        gettext_noop("Bearing wear, corrosion, erosion or low-cycle fatigue."),
        gettext_noop("Rework or modify the part, and review its TBO."),
    ),
    _pattern(
        "rapid-wear-out",
        gettext_noop("Rapid wear-out"),
        gettext_noop("Stress corrosion, creep or brittle material."),
        gettext_noop("Renew or overhaul the part before the wear-out starts."),
    ),
)


def failure_pattern(beta: float) -> FailurePattern:
    """Infant mortality below 0.95, random below 1.05, early wear-out up to 4, then rapid wear-out."""
    infant_mortality, random, early_wear_out, rapid_wear_out = FAILURE_PATTERNS
    if beta < _RANDOM_BETA[0]:
        return infant_mortality
    if beta < _RANDOM_BETA[1]:
        return random
    return early_wear_out if beta <= _RAPID_BETA else rapid_wear_out
