"""Δ = α − TBO: worked out, or as published where the TBO is missing."""


def delta_of(alpha: float | None, interval: float | None, published: float | None = None) -> float | None:
    if not alpha:
        return None
    return alpha - interval if interval else published
