"""The failures that age alone brings, month by month, to aircraft that began with new units."""

import numpy as np

from analysis.arrays import Floats

_STEPS_A_LIFE = 50
_MOST_STEPS = 2000


def failures_from_new(beta: float, alpha: float, interval: float | None, airframe_hours: Floats) -> Floats:
    """The expected failures of one position by each airframe hour, renewed at failure or at the interval.

    With m the installations in each step and f the chance of failing so many steps later, the failures are
    the convolution m ∗ f, and they and the units that reach the interval are the next installations.
    """
    most = float(np.max(airframe_hours, initial=0))
    step = max(min(interval or alpha, alpha) / _STEPS_A_LIFE, most / _MOST_STEPS)
    life_steps = max(1, round(interval / step)) if interval else _MOST_STEPS + 1
    step = interval / life_steps if interval and interval > step else step
    steps = int(most / step) + 2
    ages = np.minimum(np.arange(min(life_steps, steps) + 1) * step, interval or np.inf)
    surviving = np.exp(-((ages / alpha) ** beta))
    failing = -np.diff(surviving)
    installed, failures = np.zeros(steps + 1), np.zeros(steps + 1)
    installed[0] = 1
    for now in range(1, steps + 1):
        earlier = installed[max(0, now - len(failing)) : now][::-1]
        failures[now] = earlier @ failing[: len(earlier)]
        reached = installed[now - life_steps] * surviving[-1] if now >= life_steps else 0
        installed[now] = failures[now] + reached
    return np.interp(airframe_hours, np.arange(steps + 1) * step, failures.cumsum())
