"""Small fleets for the ranking's tests."""

import numpy as np

from tests.factories import add_records

# DAE, "Censored VS Non-Censored Weibull's Methods", problem 1: β 2.014639082 alone, 1.929418162 censored.
RIVET_FAILURES, RIVET_SUSPENSIONS = [30, 49, 82, 90, 96], [10, 45, 100]
# The F-16 log's water separator, TBO 400: β 0.381525, α 118.089, confirmed infant mortality.
WATER_SEPARATOR = [300, 9, 227.4, 0.7, 212.4, 1.5, 209.2]


def add_simulated(part, squadron, alpha, units=80, beta=2, seed=0, **fields):
    """Simulated units that each run until they fail or reach the part's TBO."""
    lives = alpha * np.random.default_rng(seed).weibull(beta, units)
    early = lives[lives < part.interval].round(1).tolist()
    return add_records(part, squadron, early, reached=units - len(early), **fields)


def ranking_json(api, **query):
    response = api.get("/api/v1/ranking/", query)
    assert response.status_code == 200, response.json()
    return response.json()
